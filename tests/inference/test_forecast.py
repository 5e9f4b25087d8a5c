"""`model.forecast` and `model.simulate`, against closed forms and on awkward input."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import linalg, signal

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.inference.forecasting.predictor import DRIFT_DAYS, MEMORY


def volatility(days, seed=0, noise=0.3):
    """A log-OU volatility in noise, on business days."""
    rng = np.random.default_rng(seed)
    logs = signal.lfilter([0.2], [1, -0.97], rng.normal(size=days))
    values = np.exp(logs + rng.normal(0, noise, days))
    return pd.Series(values, pd.bdate_range(end="2024-05-31", periods=days))


def fit(x):
    with quietly():
        return rk.fit_volatility(x, measure="realized", simulations=0)


@pytest.fixture(scope="module")
def model():
    return fit(volatility(2000))


def test_the_log_forecast_is_the_gaussian_conditional_mean():
    x = volatility(900).to_numpy()
    model, days = fit(x), np.arange(MEMORY + 10)
    walk = np.log(x).var() / DRIFT_DAYS * np.minimum.outer(days, days)
    unknown_mean = 1e6
    joint = linalg.toeplitz(model.autocovariance(len(days))) + walk + unknown_mean
    past = linalg.solve(joint[:MEMORY, :MEMORY], np.log(x[-MEMORY:]))
    expected = joint[MEMORY:, :MEMORY] @ past
    np.testing.assert_allclose(model.forecast(10)["log_forecast"], expected, atol=1e-5)


def test_the_mean_and_the_interval_are_lognormal_for_gaussian_logs():
    x = volatility(8000, noise=0).to_numpy()
    model = rk.fit_volatility(x, measure="index", simulations=0)
    row = model.forecast(1).iloc[0]
    # The recent size of the errors is known to about 4%, and a quantile to 1.5%.
    np.testing.assert_allclose(row["log_forecast"], np.log(x[-1]), atol=0.1)
    reach = np.log([row["lower"], row["upper"]]) - row["log_forecast"]
    np.testing.assert_allclose(reach, [-1.96 * 0.2, 1.96 * 0.2], rtol=0.13)
    bias = np.log(row["forecast"]) - row["log_forecast"]
    assert bias == pytest.approx((np.ptp(reach) / 3.92) ** 2 / 2, rel=0.1)


def test_intervals_lean_the_way_that_the_errors_do():
    skewed = np.random.default_rng(1).exponential(0.5, 3000)
    row = fit(volatility(3000, noise=0) * np.exp(skewed)).forecast(1).iloc[0]
    below, above = np.abs(np.log([row["lower"], row["upper"]]) - row["log_forecast"])
    assert above > 1.4 * below


def test_a_longer_horizon_extends_a_shorter_one(model):
    pd.testing.assert_frame_equal(model.forecast(5), model.forecast(40).head(5))


def test_units_only_scale_the_forecast(model):
    levels = model.forecast().columns.drop(["horizon", "log_forecast"])
    scaled = fit(1e-6 * volatility(2000)).forecast()
    np.testing.assert_allclose(scaled[levels], 1e-6 * model.forecast()[levels], 1e-4)


def test_paths_agree_with_the_table(model):
    table, paths = model.forecast(level=0.8), model.simulate(paths=20_000, rng=0)
    assert paths.index.equals(table.index) and paths.shape == (22, 20_000)
    np.testing.assert_allclose(paths.mean(axis=1), table["forecast"], rtol=0.03)
    inside = paths.ge(table["lower"], axis=0) & paths.le(table["upper"], axis=0)
    np.testing.assert_allclose(inside.mean(axis=1), 0.81, atol=0.025)
    ends = table.iloc[-1][["average_lower", "average_upper"]]
    assert paths.mean().between(*ends).mean() == pytest.approx(0.82, abs=0.05)


def test_paths_are_fresh_unless_seeded(model):
    assert model.simulate(3, rng=1).equals(model.simulate(3, rng=1))
    assert not model.simulate(3).equals(model.simulate(3))


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.bdate_range(end="2024-05-31", periods=300), "2024-06-03"),
        (pd.date_range(end="2024-05-31", periods=300), "2024-06-01"),
        (pd.period_range(end="2024-05-31", periods=300, freq="D"), "2024-06-01"),
        (pd.bdate_range(end="2024-05-31", periods=300).date, "2024-06-03"),
        (
            pd.bdate_range(end="2024-03-29", periods=300, tz="Europe/London"),
            "2024-04-01 00:00+01:00",
        ),
        (pd.date_range(end="2024-05-31 16:00", periods=300), "2024-06-01 16:00"),
    ],
)
def test_dates_follow_the_week_of_the_series(index, expected):
    ahead = fit(volatility(300).set_axis(index)).forecast(2)
    assert ahead.index[0] == pd.Timestamp(expected)


def test_rows_without_dates_are_counted():
    assert fit(volatility(300).to_numpy()).forecast(3).index.tolist() == [1, 2, 3]


def test_quiet_weekends_are_forecast():
    x = volatility(1400).set_axis(pd.date_range(end="2024-05-31", periods=1400))
    quiet = x * np.where(x.index.day_of_week >= 5, np.exp(-1), 1)
    change = fit(quiet).forecast(7)["log_forecast"] - fit(x).forecast(7)["log_forecast"]
    np.testing.assert_allclose(change, [-1, -1, 0, 0, 0, 0, 0], atol=0.02)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_a_bad_print_hardly_moves_the_forecast(model, factor):
    x = volatility(2000)
    x.iloc[-30] *= factor
    columns = ["forecast", "upper", "average_upper"]
    found, clean = fit(x).forecast()[columns], model.forecast()[columns]
    np.testing.assert_allclose(found, clean, rtol=0.15)


def test_a_wild_last_value_is_reported():
    x = volatility(600)
    x.iloc[-1] *= 1000
    with pytest.warns(rk.DataWarning, match="2024-05-31.*too low"):
        table = fit(x).forecast()
    assert "too low" in table.attrs["warnings"][0]


def test_a_lasting_jump_is_followed(model):
    x = volatility(2000)
    x.iloc[-10:] *= 100
    ratio = fit(x).forecast(1)["log_forecast"] - model.forecast(1)["log_forecast"]
    assert ratio.item() > 0.85 * np.log(100)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 0}, "at least 1"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": 10**9}, "365 or less"),
        ({"horizon": 100}, "at most horizon=60"),
        ({"level": 95}, "between 0 and 1"),
        ({"level": 0.9999}, "lower level"),
    ],
)
def test_unreasonable_requests_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fit(volatility(300)).forecast(**options)


@pytest.mark.parametrize("horizon", [1, 22])
@pytest.mark.parametrize("dated", [True, False])
def test_the_fan_chart_draws_the_forecast(horizon, dated):
    x = volatility(300).rename(r"$\oops$")
    model, ax = fit(x if dated else x.reset_index(drop=True)), Figure().subplots()
    assert model.plot_forecast(horizon, ax=ax) is ax
    ax.figure.savefig(io.BytesIO())
    drawn = ax.lines[1].get_ydata()
    np.testing.assert_allclose(drawn, model.forecast(horizon)["forecast"])


def width(table):
    return np.log(table["upper"] / table["lower"]).to_numpy()


def test_rows_filled_forward_do_not_narrow_the_interval():
    x = volatility(1500)
    filled = x.iloc[:-150].reindex(x.index).ffill()
    with pytest.warns(rk.StaleDataWarning, match="last 150 values repeat"):
        table = fit(filled).forecast(5)
    np.testing.assert_allclose(width(table), width(fit(x[:-150]).forecast(5)), 0.03)


def test_the_average_is_covered_from_a_short_history():
    held = []
    for seed in range(100):
        x = volatility(300, seed).to_numpy()[-132:]
        with quietly():
            row = fit(x[:110]).forecast(22).iloc[-1]
        held.append(row["average_lower"] < x[110:].mean() < row["average_upper"])
    assert np.mean(held) > 0.88  # three standard errors below 95%


def test_the_day_after_a_jump_is_covered():
    """A rise makes the next day's move larger, as it does in the VIX."""
    rng, moves = np.random.default_rng(0), [0.0]
    for shock in rng.normal(size=4000):
        moves.append(shock * (0.04 + 0.6 * max(moves[-1], 0)))
    x = np.exp(signal.lfilter([1], [1, -0.98], moves))
    with quietly():
        rows = rk.backtest(x, measure="index", horizons=1).forecasts
    rows = rows.query("model == 'fractional'")
    rows = rows[np.array(moves)[rows["origin"]] > np.quantile(moves, 0.97)]
    assert rows["actual"].between(rows["lower"], rows["upper"]).mean() > 0.86


def test_paths_respect_a_level_that_the_series_never_falls_below():
    x = 9 + 4 * volatility(1500, noise=0)
    paths = fit(x).simulate(250, rng=0)
    assert (paths.min() < 9).mean() < 0.1
