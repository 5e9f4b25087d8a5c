"""`common_hurst`, and the checks of a fitted model. The benchmark has more markets."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.stats import binom

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import limited

RISK = 0.002  # the chance that a check fails although its claim is true
DATES = pd.bdate_range("2010-01-04", periods=3000)


def volatility(hurst, days, rng, noise=0.05, size=0.4):
    logs = size * rk.fou(days, hurst, mean_reversion=0.005, rng=rng)[:days]
    return np.exp(logs + rng.normal(0, noise**0.5, days))


def markets(hursts, rng, days=1200):
    """Those of one H share about 70% of their logs' variance."""
    common = {hurst: volatility(hurst, days, rng) for hurst in set(hursts)}
    columns = [common[h] ** 0.84 * volatility(h, days, rng) ** 0.55 for h in hursts]
    return pd.DataFrame(np.transpose(columns), DATES[:days]).add_prefix("asset ")


def pool(data, simulations=39, **options):
    return rk.common_hurst(data, measure="index", simulations=simulations, **options)


def fit(x, **options):
    with quietly():
        return rk.fit_volatility(x, measure="index", simulations=0, **options)


def at_most(rate, events):
    return sum(events) <= binom.isf(RISK, len(events), rate)


@pytest.fixture(scope="module")
def frame():
    return markets([0.15] * 3, np.random.default_rng(0))


def test_correlated_markets_with_their_own_holidays_are_covered():
    rng, misses, alarms = np.random.default_rng(1), [], []
    for _ in range(30):
        frame = markets([0.2] * 3, rng, days=600)
        with quietly():
            found = pool(frame.mask(rng.random(frame.shape) < 0.03))
        low, high = found.confidence_interval()
        misses.append(not low <= 0.2 <= high)
        alarms.append(found.pvalue <= 0.05)
    assert at_most(0.05, misses) and at_most(0.05, alarms)


def test_different_exponents_are_told_apart():
    found = pool(markets([0.5, 0.5, 0.1], np.random.default_rng(2), days=2500))
    assert found.pvalue <= 0.05 and found.table["pvalue"].iloc[2] <= 0.05
    assert "average" in repr(found)


def test_copies_of_a_series_are_worth_one_series(frame):
    x = frame.iloc[:, 0]
    alone = rk.fit_volatility(x, measure="index")
    copies = pool({name: (name + 1) * x for name in range(4)}, simulations=399)
    assert copies.hurst == pytest.approx(alone.hurst, abs=0.002) and copies.pvalue == 1
    assert copies.stderr == pytest.approx(alone.stderr, rel=0.2)


def test_disjoint_periods_are_independent():
    values = volatility(0.4, 1500, np.random.default_rng(3), noise=0.1)
    halves = {
        "early": pd.Series(values, DATES[:1500]),
        "late": pd.Series(values, DATES[1500:]),
    }
    errors = [
        rk.fit_volatility(half, measure="index").stderr for half in halves.values()
    ]
    expected = np.sum(np.power(errors, -2.0)) ** -0.5
    assert pool(halves, simulations=399).stderr == pytest.approx(expected, rel=0.25)


def test_the_answer_depends_on_the_data_alone(frame):
    found = pool(frame)
    zoned = {name: x.tz_localize("Asia/Tokyo") for name, x in frame.items()}
    arrays = {name: x.to_numpy() for name, x in frame.items()}
    with limited(1):
        assert pool(frame) == found
    for same in (zoned, frame.reset_index(), frame.iloc[:, ::-1]):
        assert pool(same).confidence_interval() == pytest.approx(
            found.confidence_interval()
        )
    assert pool(arrays).hurst == pytest.approx(found.hurst, abs=0.01)
    own = rk.fit_volatility(frame["asset 1"], measure="index", simulations=39)
    row = found.table.loc["asset 1"]
    assert (row["lower"], row["upper"]) == own.confidence_interval()


def test_the_result_is_saved_shown_and_drawn(frame):
    found = pickle.loads(pickle.dumps(pool(frame.add_suffix(" <b>$x^$"))))
    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert record["lower"] < record["hurst"] < record["upper"]
    assert [row["rival"] for row in record["rivals"]][-1] == "long memory"
    ax = Figure().subplots()
    assert found.plot(ax) is ax
    ax.figure.draw_without_rendering()


def test_no_simulations_give_the_estimate_alone(frame):
    found = pool(frame, simulations=0)
    assert found.hurst == pool(frame).hurst and np.isnan(found.pvalue)
    assert found.verdict == "cannot tell" and "interval" not in repr(found)
    with pytest.raises(rk.InputError, match="no interval"):
        found.confidence_interval()


def test_what_is_left_out_is_named(frame):
    spoiled = frame.assign(new=frame["asset 0"][-50:], logs=np.log(frame["asset 0"]))
    spoiled.iloc[7, 1] = 0
    with pytest.warns(rk.DataWarning) as caught:
        found = pool(spoiled)
    text = " ".join(str(each.message) for each in caught)
    assert all(name in text for name in ("'new'", "'logs'", "'asset 1'"))
    assert list(found.table.index) == list(frame) and "'logs'" in repr(found)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda frame: frame["asset 0"], "fit_volatility"),
        (lambda frame: frame[["asset 0"]], "at least two"),
        (lambda frame: {}, "at least two"),
        (lambda frame: frame[:60], "too short"),
        (lambda frame: frame.set_axis(["a", "a", "b"], axis=1), "same name"),
        (lambda frame: {0: frame["asset 0"], 1: frame["asset 1"].values}, "lined up"),
    ],
)
def test_bad_panels_are_refused(frame, spoil, cause):
    with pytest.raises(rk.InputError, match=cause):
        pool(spoil(frame))


def test_every_series_needs_a_measure(frame):
    with pytest.raises(rk.InputError, match="asset 1"):
        rk.common_hurst(frame, measure={"asset 0": "index"})


def test_a_panel_s_analysis_quotes_the_common_hurst(frame):
    analysis = rk.analyze(frame, kind="volatility", measure="index", simulations=39)
    assert analysis.answer.hurst == pytest.approx(pool(frame).hurst)
    assert analysis.to_dict()["common"]["pvalue"] == pool(frame).pvalue


def test_a_change_of_everything_else_is_no_change_of_hurst():
    rng, alarms = np.random.default_rng(4), []
    for _ in range(40):
        later = 4 * volatility(0.2, 1100, rng, noise=0.3, size=0.25)
        model = fit(np.append(volatility(0.2, 900, rng, noise=0.02), later))
        alarms.append(model.constancy_test(simulations=19).pvalue <= 0.05)
    assert at_most(0.05, alarms)


def test_a_change_of_hurst_is_dated():
    rng = np.random.default_rng(5)
    parts = volatility(0.1, 1700, rng, 0.01), volatility(0.5, 1300, rng, 0.01, 0.15)
    found = fit(pd.Series(np.concatenate(parts), DATES)).constancy_test(simulations=39)
    change = found.change
    assert change.earliest < DATES[1700] < change.latest
    assert abs(change.date - DATES[1700]).days < 100 and change.before < change.after
    assert json.dumps(found.to_dict(), allow_nan=False).count(str(change.date.date()))
    assert found.table["days"].sum() == 3000
    found.plot(Figure().subplots()).figure.draw_without_rendering()


def test_a_short_series_is_not_tested_for_a_change(frame):
    with pytest.raises(rk.InputError, match="at least 500"):
        fit(frame["asset 0"][:400]).constancy_test()


def noisy_market(rng):
    truth = pd.Series(volatility(0.3, 3000, rng, noise=0), DATES)
    return truth, truth * rng.lognormal(-0.1, 0.2**0.5, len(truth))


def test_the_band_holds_the_true_volatility():
    rng, shares = np.random.default_rng(6), []
    for truth, x in (noisy_market(rng) for _ in range(20)):
        band = fit(x).smoothed()
        shares.append(truth.between(band["lower"], band["upper"]).mean())
    assert 0.92 < np.mean(shares) < 0.98


def test_the_checks_hold_on_a_market_of_the_model():
    _, x = noisy_market(np.random.default_rng(6))
    model = fit(x)
    errors = model.residuals
    assert errors.index.equals(x.index) and abs(errors.autocorr()) < 3 / len(x) ** 0.5
    assert (model.residual_tests()["pvalue"] > RISK).all()
    found = model.parameters().loc[["hurst", "vol_of_vol", "noise_variance"]]
    assert (abs(found["estimate"] - [0.3, 0.4, 0.2]) < 3 * found["stderr"]).all()
    curve = model.hurst_by_noise([0.3, model.noise_variance])
    assert curve["hurst"].iloc[0] == pytest.approx(fit(x, noise=0.3).hurst)
    assert curve["deviance"].iloc[0] > 4 > curve["deviance"].iloc[1]
    model.plot_residuals(Figure().subplots()).figure.draw_without_rendering()
