"""`backtest`: no look ahead, scores against other libraries, and published figures."""

import importlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.univariate import HARX
from matplotlib.figure import Figure
from scipy import signal

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.forecasting import backtest, diebold_mariano, har_weights

KEYS = ["origin", "horizon", "model"]
OUTCOMES = ["actual", "average_actual"]


def awkward_market(days=1300):
    """Rough and noisy, with a weekday pattern, holidays and bad prints."""
    rng = np.random.default_rng(0)
    dates = pd.bdate_range("2015-01-01", periods=days + 40)
    dates = dates.delete(rng.choice(len(dates), 40, replace=False))
    logs = 0.3 * rk.fbm(days, 0.15, rng=rng) + rng.normal(0, 0.3, days)
    logs += 0.3 * (dates.day_of_week == 3)
    logs[[300, 748, 749, 899]] += [9, -9, 5, 9]
    return pd.Series(np.exp(logs), dates)


def run(x, **options):
    with quietly():
        return backtest(x, measure="realized", **options)


@pytest.fixture(scope="module")
def result():
    return run(awkward_market())


@pytest.mark.parametrize("days", [631, 750, 751, 901, 1023])
def test_appending_rows_changes_no_earlier_forecast(result, days):
    before = run(awkward_market().iloc[:days]).forecasts.set_index(KEYS)
    after = result.forecasts.set_index(KEYS).loc[before.index]
    assert len(before) == 6 * (3 * (days - 499) - 1 - 5 - 22)
    pd.testing.assert_frame_equal(before, after, rtol=1e-10, atol=0)


@pytest.mark.parametrize("days", [500, 750, 900])
def test_neither_later_values_nor_later_dates_reach_a_forecast(result, days):
    x = awkward_market()
    past, future = x.iloc[:days], 50 * x.iloc[days:] ** 2
    future.index = pd.date_range(past.index[-1], periods=len(future) + 3)[3:]
    changed = run(pd.concat([past, future])).forecasts.drop(columns=OUTCOMES)
    known = changed["origin"] <= past.index[-1]
    original = result.forecasts.drop(columns=OUTCOMES)
    pd.testing.assert_frame_equal(changed[known], original[known], rtol=1e-10, atol=0)


def test_it_scores_the_forecast_that_a_user_gets(result):
    past = awkward_market().iloc[:1000]
    with quietly():
        ahead = rk.fit_volatility(past, measure="realized", simulations=0).forecast(22)
    rows = result.forecasts.set_index(["origin", "model"]).sort_index()
    rows = rows.loc[past.index[-1], "fractional"].set_index("horizon")
    rows = rows.drop(columns=OUTCOMES)
    expected = ahead.set_index("horizon").loc[rows.index, rows.columns]
    pd.testing.assert_frame_equal(rows, expected, rtol=1e-5)


@pytest.mark.parametrize("days", [500, 623, 749, 750, 1299])
def test_log_har_is_that_of_arch(result, days):
    logs = np.log(awkward_market().to_numpy()[:days])
    fit = HARX(logs, lags=[1, 5, 22], rescale=False).fit(disp="off")
    ours = result.forecasts.query("model == 'har' and horizon == 1")["log_forecast"]
    assert ours.iloc[days - 500] == pytest.approx(fit.forecast().mean.iloc[-1, 0])


def test_log_har_further_ahead_is_a_direct_regression():
    logs = np.log(awkward_market())
    means = pd.concat([logs.rolling(span).mean() for span in (1, 5, 22)], axis=1)
    fit = sm.OLS(logs.shift(-10), sm.add_constant(means), missing="drop").fit()
    constant, weights = har_weights(logs, 10)
    expected = fit.params.to_numpy() @ [1, *means.iloc[-1]]
    assert constant + weights @ logs.iloc[:-23:-1] == pytest.approx(expected)


def test_the_scores_follow_from_the_forecasts(result):
    x, scores = awkward_market(), result.scores.set_index(["horizon", "model"])
    last = scores.loc[5, "last"]
    assert last["mse"] == pytest.approx((np.log(x).diff(5).iloc[504:] ** 2).mean())
    assert last["mse_ratio"] == pytest.approx(last["mse"] / scores.loc[5, "har"]["mse"])
    rows = result.forecasts.query("model == 'last' and horizon == 5")
    deviance = sm.families.Gamma().deviance(rows["actual"], rows["forecast"])
    assert last["qlike"] == pytest.approx(deviance / 2 / len(rows))
    assert last["mse_pvalue"] < 0.05 < 1 < last["mse_ratio"]


def test_diebold_mariano_is_close_to_newey_west():
    shocks = np.random.default_rng(2).normal(0.03, 1, 5000)
    differences = np.convolve(shocks, np.ones(22), "valid")
    fit = sm.OLS(differences, np.ones(len(differences))).fit(
        cov_type="HAC", cov_kwds={"maxlags": 87}
    )
    ours = diebold_mariano(differences, 0 * differences, 22)
    assert ours.statistic == pytest.approx(fit.tvalues[0], rel=0.03)
    assert diebold_mariano(shocks, shocks, 22).pvalue == 1
    with pytest.raises(ValueError, match="same origins"):
        diebold_mariano(shocks, shocks[:1], 22)


def false_alarms(days, horizon):
    shocks = np.random.default_rng(3).standard_t(6, (2, 3000, days + horizon))
    errors = signal.lfilter(np.ones(horizon), 1, shocks)[..., horizon:]
    pairs = zip(errors[0] ** 2, (0.8 * errors[0] + 0.6 * errors[1]) ** 2, strict=True)
    return np.mean([diebold_mariano(*pair, horizon).pvalue < 0.05 for pair in pairs])


@pytest.mark.parametrize(("days", "horizon"), [(500, 1), (200, 5), (800, 22)])
def test_diebold_mariano_holds_its_size(days, horizon):
    assert 0.03 < false_alarms(days, horizon) < 0.07  # five standard errors


def test_diebold_mariano_is_cautious_on_the_shortest_history():
    assert false_alarms(110, 22) < 0.05


def test_a_level_that_drifts_for_decades_does_no_harm():
    rng = np.random.default_rng(4)
    logs = signal.lfilter([0.15], [1, -0.95], rng.normal(size=6000))
    logs += np.linspace(2, -2, 6000) + rng.normal(0, 0.5, 6000)
    ours = run(np.exp(logs)).scores.query("model == 'fractional'")
    assert (ours["mse_ratio"] < 1.01).all()
    assert ours["coverage"].between(0.93, 0.97).all()


def test_the_result_says_how_it_did(result):
    assert list(result.verdicts) == [1, 5, 22] and result.verdicts[1] == "wins"
    assert "wins: MSE ratio" in repr(result)
    ax = Figure().subplots()
    assert result.plot(ax=ax) is ax
    ratios = result.scores.query("model == 'fractional'")["mse_ratio"]
    ends = [line.get_ydata()[-1] for line in ax.lines[:3]]
    np.testing.assert_allclose(ends, 1 - ratios)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda x: x.iloc[:630], {}, "too short a history.*at least 631"),
        (lambda x: x.iloc[:50], {}, "too short a history.*at least 631"),
        (lambda x: x, {"horizons": (1, 200)}, "shorten horizons"),
        (lambda x: x, {"horizons": (5000,)}, "365 or less"),
        (lambda x: x, {"horizons": (0, 1)}, "at least 1"),
        (lambda x: x, {"horizons": ()}, "such as"),
        (lambda x: x, {"level": 1}, "between 0 and 1"),
        (lambda x: x, {"noise": -1}, "^noise"),
        (lambda x: x.mask(x == x.iloc[-1], 0), {}, "must be positive"),
        (lambda x: x.mask(x == x.iloc[-1]), {}, "NaN"),
        (lambda x: x.iloc[::-1], {}, "not sorted"),
        (
            lambda x: x.mask(x.index < "2017-06", 1),
            {},
            "could not fit the values up to",
        ),
    ],
)
def test_bad_input_is_refused(change, options, message):
    with pytest.raises(ValueError, match=message):
        run(change(awkward_market()), **options)


def test_doubtful_values_are_reported_once():
    with pytest.warns(rk.DataWarning, match="out of line") as caught:
        found = backtest(awkward_market().iloc[:700], measure="realized")
    ours = [w.message for w in caught if w.category is rk.DataWarning]
    assert len(ours) == len(found.warnings) == 1


def test_gjr_table_5_1(shared_data, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    gjr = importlib.import_module("forecast_gjr")
    table = gjr.reproduce(gjr.read_logs(shared_data / "published" / "gjr_spx.csv"))
    assert len(table) == 12
    np.testing.assert_allclose(table["reproduced"], table["published"], atol=0.005)
