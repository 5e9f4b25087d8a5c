"""`fit_volatility` as a user meets it: its result, its input and its errors."""

import dataclasses
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.simulated import Cauchy, FractionalOU, Heston, LogOU, Market


def fit(x, **options):
    return rk.fit_volatility(x, **{"measure": "realized", "simulations": 39} | options)


@pytest.fixture(scope="module")
def realized():
    return Market(FractionalOU(0.2)).simulate(2000, rng=0)["realized"]


@pytest.fixture(scope="module")
def model(realized):
    return fit(realized, simulations=None)


def test_the_result_is_frozen_and_survives_pickling(model):
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model and repr(copy) == repr(model)
    assert copy.confidence_interval() == model.confidence_interval()
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.hurst = 0.5


def test_intervals_nest_and_match_the_standard_error(model):
    narrow, usual, wide = map(model.confidence_interval, (0.8, 0.95, 0.9999))
    assert wide[0] < usual[0] < narrow[0] < model.hurst < narrow[1] < usual[1] < wide[1]
    assert usual[1] - usual[0] == pytest.approx(2 * 1.96 * model.stderr, rel=0.25)


def test_allowing_for_long_memory_only_widens_the_interval(model):
    usual = model.confidence_interval()
    narrow, wide = (
        model.confidence_interval(level, long_memory=True) for level in (0.5, 0.95)
    )
    assert wide[0] <= usual[0] < usual[1] < wide[1] <= 1
    assert wide[0] < narrow[0] <= model.hurst <= narrow[1] < wide[1]
    assert f"if memory is long  {wide[0]:.3f} to {wide[1]:.3f}" in repr(model)


def test_the_wider_interval_ignores_the_unit_and_uses_a_known_noise(realized):
    def wider(x, **options):
        return fit(x, **options).confidence_interval(long_memory=True)

    assert wider(100 * np.sqrt(realized)) == pytest.approx(wider(realized), abs=1e-3)
    assert wider(realized, noise=0.03)[1] < wider(realized)[1] - 0.05


def test_the_seed_moves_only_what_is_simulated(realized):
    first, other = fit(realized), fit(realized, rng=1)
    point = fit(realized, simulations=0)
    assert fit(realized) == first and other.stderr != first.stderr
    assert first.hurst == other.hurst == point.hurst
    assert np.isnan([point.stderr, point.pvalue, point.two_factor_pvalue]).all()
    with pytest.raises(ValueError, match="no interval"):
        point.confidence_interval()


@pytest.mark.parametrize("variance", [FractionalOU(0.2), Heston()])
def test_a_volatility_and_its_variance_agree(variance):
    x = Market(variance).simulate(2000, rng=1)["realized"]
    of_variance, of_volatility = fit(x), fit(100 * np.sqrt(252 * x))
    assert of_volatility.hurst == pytest.approx(of_variance.hurst, abs=1e-6)
    assert of_volatility.pvalue == of_variance.pvalue
    assert 4 * of_volatility.noise_variance == pytest.approx(of_variance.noise_variance)


def test_less_noise_means_a_lower_hurst(realized, model):
    noises = np.array([0, 1, 1.5]) * model.noise_variance
    none, same, more = (fit(realized, noise=noise) for noise in noises)
    assert none.hurst < same.hurst < more.hurst
    assert same.hurst == pytest.approx(model.hurst, abs=0.005)
    assert more.noise_variance == noises[2]


def test_misprints_are_replaced_and_named(realized, model):
    spoilt = realized.copy()
    spoilt.iloc[[0, 700, 701, 1999]] *= [1e4, 1e-6, 1e-6, 1e4]
    with pytest.warns(rk.DataWarning, match="4 values.*2000-01-03"):
        found = fit(spoilt)
    assert found.hurst == pytest.approx(model.hurst, abs=0.005)
    assert "DataWarning" in repr(found)


def test_filled_weekends_are_left_out(realized, model):
    with pytest.warns(rk.StaleDataWarning):
        assert fit(realized.asfreq("D", method="ffill")).hurst == model.hurst


@pytest.mark.parametrize(
    "relabel",
    [
        lambda x: x,
        lambda x: x.to_period("D"),
        lambda x: x.tz_localize("Asia/Tokyo"),
        lambda x: x.set_axis(x.index.date),
        lambda x: x.to_frame(),
        lambda x: x.tolist(),
    ],
)
def test_a_weekday_pattern_changes_nothing(realized, model, relabel):
    pattern = np.array([0.5, 1.0, 1.2, 1.2, 1.5])[realized.index.day_of_week]
    found = fit(relabel(realized * pattern), simulations=0)
    assert found.hurst == pytest.approx(model.hurst, abs=1e-6)


def test_a_long_gap_is_named(realized):
    with pytest.warns(rk.GapWarning, match="1 long gap"):
        fit(realized.drop(realized.index[500:700]))


def test_a_moving_average_is_named(realized):
    with pytest.warns(rk.BoundaryWarning, match="averaged over several days"):
        fit(realized.rolling(10).mean().rolling(10).mean().dropna())


def test_short_or_noisy_series_cannot_tell():
    short = fit(Market(LogOU()).simulate(200, rng=0)["range"], measure="range")
    assert not short.conclusive and "only 200 days" in short.notes[0]
    noise = fit(np.exp(np.random.default_rng(0).normal(size=3000)))
    assert not noise.conclusive and "is noise" in noise.notes[0]


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda x: x[:99], {}, "at least 100"),
        (lambda x: x[:50].repeat(3).to_numpy(), {}, "besides 100 that repeat"),
        (lambda x: x * 0 + 1, {}, "constant"),
        (np.log, {}, "np.exp"),
        (lambda x: x.where(x > x.min(), 0), {}, "must be positive"),
        (lambda x: x.where(x > x.min()), {}, "NaN"),
        (lambda x: x[::-1], {}, "not sorted"),
        (lambda x: pd.concat([x, x], axis=1), {}, "2 columns"),
        (lambda x: x, {"measure": "rv"}, "'realized'"),
        (lambda x: x, {"noise": True}, "variance of the error"),
        (lambda x: x, {"noise": 1.0}, "more than the series holds"),
        (lambda x: x, {"simulations": 5}, "at least 19"),
    ],
)
def test_bad_input_is_refused(realized, spoil, options, message):
    with pytest.raises(ValueError, match=message):
        fit(spoil(realized), **options)


def test_null_paths_move_as_the_data_do(realized, model):
    logs = np.log(realized.to_numpy())
    paths = model.null_paths(2345, 50, np.random.default_rng(0))
    assert paths.shape == (50, 2345)
    for lag in (1, 5, 20):
        expected = np.std(logs[lag:] - logs[:-lag])
        assert np.std(paths[:, lag:] - paths[:, :-lag]) == pytest.approx(expected, 0.05)


def test_the_plot_shows_the_data_and_three_models(realized, model):
    ax = Figure().subplots()
    assert model.plot(ax) is ax
    one_day = [line.get_ydata()[0] for line in ax.lines]
    assert one_day == pytest.approx([np.log(realized).diff().std()] * 4, rel=0.02)


def test_a_price_and_a_moving_window_are_not_fitted_in_silence():
    from arch.data import sp500

    price = sp500.load()["Close"]
    assert "moves like a price" in repr(fit(price, measure="index"))
    historical = np.log(price).diff().rolling(21).std().dropna()
    with pytest.warns(rk.RoughnessWarning) as caught:
        fit(historical)
    assert any("moving window of 21 rows" in str(each.message) for each in caught)


def test_weekly_rows_are_named_as_weeks():
    weekly = rk.load_demo_vix().resample("W").last()
    assert "days is one week" in repr(fit(weekly, measure="index"))


def test_the_rivals_agree_with_the_fields_and_cannot_be_altered(model):
    rivals = model.rivals
    assert rivals.index.tolist() == ["one factor", "two factors", "long memory"]
    assert rivals["pvalue"].iloc[:2].tolist() == [model.pvalue, model.two_factor_pvalue]
    half_lives = rivals.loc["two factors", ["half_life", "slow_half_life"]]
    assert tuple(half_lives) == model.two_factor_half_lives
    assert rivals["deviance"]["one factor"] >= rivals["deviance"]["two factors"]
    rivals["pvalue"] = -1
    assert (model.rivals["pvalue"] > 0).all()


def test_the_record_is_json_even_without_simulations(realized, model):
    record = json.loads(json.dumps(model.to_dict(), allow_nan=False))
    assert (record["hurst"], record["verdict"]) == (model.hurst, model.verdict)
    untested = fit(realized, simulations=0).to_dict()
    assert untested["verdict"] == "cannot tell"
    assert untested["lower"] is untested["rivals"][2]["pvalue"] is None


def test_no_rival_is_rejected_on_the_stabilising_power_alone():
    x = Market(Heston(feller=0.8)).simulate(2000, rng=0)["realized"]
    evened, in_logs = fit(x), fit(x, stabilise=False)
    assert evened.stabilising_power > 0 == in_logs.stabilising_power
    assert abs(evened.hurst - 0.5) < abs(in_logs.hurst - 0.5)
    assert (evened.rivals["pvalue"] >= in_logs.rivals["pvalue"]).all()
    for rival in ("one factor", "two factors"):
        both = (each.autocovariance(5, rival=rival) for each in (evened, in_logs))
        np.testing.assert_allclose(*both)


@pytest.mark.parametrize("month", ["2014-10-01", "2025-06-20"])
def test_one_more_day_of_the_vix_makes_no_jump(vix, month):
    first = vix.index.searchsorted(month)
    windows = (vix.iloc[end - 504 : end] for end in range(first, first + 22))
    with quietly():
        hursts = [fit(x, measure="index", simulations=0).hurst for x in windows]
    assert np.abs(np.diff(hursts)).max() < 0.1


@pytest.mark.parametrize(("length", "factor"), [(3, 0.1), (3, 10), (8, 0.01)])
def test_a_run_of_bad_values_is_named_and_leaves_h_alone(length, factor):
    vix = rk.load_demo_vix()
    spoilt = vix.copy()
    spoilt.iloc[600 : 600 + length] *= factor
    with pytest.warns(
        rk.DataWarning, match=f"{length} values.*{vix.index[600].date()}"
    ):
        found = fit(spoilt, measure="index", simulations=0)
    clean = fit(vix, measure="index", simulations=0)
    assert found.hurst == pytest.approx(clean.hurst, abs=0.01)


@pytest.mark.parametrize("ratio", [252, 1e4, 1e-4])
def test_a_change_of_units_is_named_with_its_date_and_ratio(realized, ratio):
    spliced = realized.copy()
    spliced.iloc[1100:] *= ratio
    with pytest.warns(rk.DataWarning, match=str(realized.index[1100].date())) as caught:
        fit(spliced, simulations=0)
    verb, size = re.search(
        r"(\w+) by a factor of about (\S+)", str(caught[0].message)
    ).groups()
    step = np.log(float(size.replace(",", ""))) * {"rises": 1, "falls": -1}[verb]
    assert step == pytest.approx(np.log(ratio), abs=1)


def test_real_crises_are_not_taken_for_faults(vix, rv5):
    assert not fit(vix, measure="index", simulations=0).warnings
    assert not fit(rv5, simulations=0).warnings


def test_a_fixed_noise_is_said_to_bind_the_rivals(realized):
    held = fit(realized, noise=0.03)
    assert "the rivals' noise is fixed at 0.03" in repr(held)
    assert held.rivals["noise_variance"].tolist() == pytest.approx([0.03] * 3)


def test_an_estimate_at_the_end_of_the_search_is_given_as_a_bound():
    x = Market(Cauchy(0.5, memory=0.05)).simulate(2500, rng=0)["realized"]
    found = fit(x)
    assert f"at most {found.confidence_interval()[1]:.3f}" in repr(found)
    walk = np.exp(np.random.default_rng(0).normal(0.02, 0.05, 500).cumsum())
    drifting = fit(walk, measure="index")
    assert not drifting.reverts and "half-life          no reversion seen" in repr(
        drifting
    )
