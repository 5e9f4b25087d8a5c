"""Returns and implied volatility: forecasts, risk, paths and their backtest."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.inference.forecasting.returns_only import forecast_from_returns
from rksh_nb.market.simulated import Market, RoughBergomi

RISK = ["volatility", "value_at_risk", "expected_shortfall"]
NIGHT = 1.5  # the whole day's variance over the session's


def market(days, seed=0):
    """A log-OU variance whose shocks are partly the day before's Gaussian return."""
    moves, news, noise, quoted = np.random.default_rng(seed).normal(size=(4, days))
    shocks = 0.6 * news - 0.8 * np.roll(moves, 1)
    variance = 1e-4 * np.exp(signal.lfilter([0.25], [1, -0.95], shocks))
    columns = {
        "variance": variance,
        "x": variance * np.exp(0.4 * noise - 0.08),
        "returns": np.sqrt(NIGHT * variance) * moves,
        "implied": np.sqrt(np.roll(variance, -1)) * np.exp(0.02 * quoted),
    }
    return pd.DataFrame(columns, pd.bdate_range(end="2024-05-31", periods=days))


def fit(x, returns=None, **options):
    with quietly():
        options = {"measure": "realized", "simulations": 0} | options
        return rk.fit_volatility(x, returns=returns, **options)


def run(days, **options):
    with quietly():
        given = {"returns": days["returns"], "horizons": (1, 3)} | options
        return rk.backtest(days["x"], measure="realized", **given)


@pytest.fixture(scope="module")
def days():
    return market(3000)


@pytest.fixture(scope="module")
def model(days):
    return fit(days["x"], days["returns"])


@pytest.fixture(scope="module")
def result(days):
    return run(days)


def test_a_fall_raises_the_forecast_by_its_true_effect(days):
    forecasts = []
    for sign in (-1, 1):
        returns = days["returns"].copy()
        returns.iloc[-1] = sign * np.sqrt(NIGHT * days["variance"].iloc[-30:].mean())
        forecasts.append(fit(days["x"], returns).forecast(1)["log_forecast"].item())
    assert forecasts[0] - forecasts[1] == pytest.approx(2 * 0.25 * 0.8, rel=0.35)


@pytest.mark.parametrize(("power", "unit"), [(1, 100), (0.5, 1), (0.5, 1e4)])
def test_risk_follows_the_returns_unit_and_not_the_measures(days, model, power, unit):
    found = fit(7 * days["x"] ** power, unit * days["returns"]).risk()
    np.testing.assert_allclose(found[RISK], unit * model.risk()[RISK], rtol=1e-3)


def test_the_volatility_includes_the_night(days, result):
    rows = result.risk.query("model == 'fractional' and horizon == 1 and level == 0.95")
    true = np.sqrt(NIGHT * days["variance"].iloc[500:].to_numpy())
    # Both are known to 3% from 2,000 draws. Without the night they would be 18% less.
    assert np.median(rows["value_at_risk"] / true) == pytest.approx(1.645, rel=0.1)
    assert np.median(rows["expected_shortfall"] / true) == pytest.approx(2.063, rel=0.1)


def test_the_table_of_risk_is_in_order(model):
    risk = model.risk(22)
    assert risk.index.equals(model.forecast(22).index)
    assert (risk["expected_shortfall"] > risk["value_at_risk"]).all()
    assert (risk["value_at_risk"] > model.risk(22, level=0.95)["value_at_risk"]).all()
    assert risk["volatility"].between(*risk.iloc[:, -2:].T.to_numpy()).all()
    daily = model.risk(22, days_a_year=1)["volatility"]
    np.testing.assert_allclose(risk["volatility"] / daily, 261**0.5, rtol=0.002)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(model)).risk(22), risk)


def test_one_wrong_return_hardly_moves_the_risk(days, model):
    returns = days["returns"].copy()
    returns.iloc[-200] = -np.log(4)  # a split
    found = fit(days["x"], returns).risk(1)
    np.testing.assert_allclose(found[RISK], model.risk(1)[RISK], rtol=0.25)


def test_missing_returns_are_skipped_and_reported(days, model):
    returns = days["returns"].drop(days.index[5::100])
    with pytest.warns(rk.DataWarning, match="lack 30 of the dates"):
        gappy = rk.fit_volatility(
            days["x"], measure="realized", returns=returns, simulations=0
        )
    np.testing.assert_allclose(gappy.risk(1)[RISK], model.risk(1)[RISK], rtol=0.05)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: 100 * np.exp(r.cumsum()), "look like prices"),
        (lambda r: 1 + r, "look like prices"),
        (lambda r: r.iloc[:-300], "do not match the dates"),
        (lambda r: r.iloc[::2], "do not match the dates"),
        (lambda r: r.shift(9000, freq="D"), "do not match the dates"),
        (lambda r: r.to_numpy()[1:], "same length"),
        (lambda r: r.iloc[::-1], "not sorted"),
        (lambda r: r.mask(r == r.iloc[9], np.inf), "infinite"),
        (lambda r: r * np.nan, "empty"),
        (lambda r: pd.concat([r, r], axis=1), "one series"),
    ],
)
def test_bad_returns_are_refused(days, change, message):
    with pytest.raises(ValueError, match=message):
        fit(days["x"], change(days["returns"]))


def test_unreasonable_requests_for_risk_are_refused(days, model):
    alone = fit(days["x"].iloc[:300])
    for ask in (alone.risk, alone.rough_bergomi, lambda: alone.simulate(of="returns")):
        with pytest.raises(ValueError, match="returns="):
            ask()
    for level in (0.01, 99):
        with pytest.raises(ValueError, match=r"between 0\.5 and 1"):
            model.risk(level=level)
    with pytest.raises(ValueError, match="of must be one of"):
        model.simulate(of="prices")


def test_simulated_returns_have_the_variance_and_the_leverage(model):
    paths = model.simulate(10, paths=40_000, rng=0, of=["returns", "volatility"])
    returns, logs = paths["returns"].to_numpy(), np.log(paths["volatility"].to_numpy())
    daily = model.risk(10, days_a_year=1)["volatility"].iloc[-1]
    assert returns.std() == pytest.approx(daily, rel=0.03)
    assert abs(returns.mean()) < 0.02 * daily
    response = np.cov(returns[4] / returns[4].std(), logs[5] - logs[3])[0, 1]
    assert response == pytest.approx(-0.25 * 0.8, rel=0.25)
    assert stats.skew(returns.sum(axis=0)) < -0.3


def test_the_simulated_volatility_is_the_measure_without_its_noise(model):
    measure = model.simulate(5, paths=20_000, rng=1)
    true = model.simulate(5, paths=20_000, rng=1, of="volatility")
    np.testing.assert_allclose(true.mean(axis=1), measure.mean(axis=1), rtol=0.02)
    noise = np.log(measure / true).var(axis=1)
    np.testing.assert_allclose(noise, model.noise_variance, rtol=0.3)


@pytest.mark.parametrize("rho", [-0.7, 0.0])
def test_rough_bergomi_is_recovered(rho):
    bars = Market(RoughBergomi(0.15, 1.7), leverage=rho).simulate(4000, 0)
    found = fit(np.sqrt(bars["realized"]), np.log(bars["close"]).diff()).rough_bergomi()
    # About three standard errors each, from benchmarks/forecast_intervals.py.
    assert found.hurst == pytest.approx(0.15, abs=0.08)
    assert found.eta == pytest.approx(1.7, abs=0.2)
    assert found.rho == pytest.approx(rho, abs=0.12)


def test_returns_beat_the_past_alone_and_the_leverage_har(result):
    ratios = result.scores.query("horizon == 1").set_index("model")["mse_ratio"]
    assert ratios["fractional"] < ratios["leverage_har"] < 0.95
    assert ratios["fractional"] < 0.9 * ratios["rfsv"]


def test_an_implied_volatility_that_knows_tomorrow_is_used(days):
    found = run(days.iloc[:1200], returns=None, implied=days["implied"], horizons=1)
    mse = found.scores.set_index("model")["mse"]
    assert found.risk is None and 0.14 < mse["fractional"] < 0.8 * mse["har"]


def test_the_risk_scores_follow_from_the_forecasts(days, result):
    chosen = "model == 'fractional' and horizon == 3 and level == 0.95"
    rows, score = result.risk.query(chosen), result.risk_scores.query(chosen).iloc[0]
    losses = -days["returns"].rolling(3).sum().shift(-3)[rows["origin"]]
    np.testing.assert_allclose(rows["actual"], losses, atol=1e-12)
    excess = losses.to_numpy() - rows["value_at_risk"]
    assert score["breaches"] == (excess > 0).sum()
    assert score["quantile_loss"] == pytest.approx(
        (excess * (0.95 - (excess < 0))).mean()
    )
    assert score["breach_rate"] == pytest.approx(0.05, abs=0.02)
    assert "99% VaR" in repr(result)


@pytest.mark.parametrize("length", [750, 901])
def test_nothing_after_an_origin_reaches_it(length):
    days = market(1020)
    changed = days.copy()
    changed.iloc[length:] = 3 * market(1020, seed=1).iloc[length:]
    mine = {"week": lambda past, horizon: past.iloc[-5:].mean()}
    first, second = (
        run(each, implied=each["implied"], rivals=mine)
        for each in (days.iloc[: length + 3], changed)
    )
    for name in ("forecasts", "risk"):
        before, after = (
            table[table["origin"] < days.index[length]]
            .filter(regex="^(?!.*actual|breach)")
            .reset_index(drop=True)
            for table in (getattr(first, name), getattr(second, name))
        )
        pd.testing.assert_frame_equal(before, after, rtol=1e-9, atol=0)


def test_it_scores_the_risk_that_a_user_gets(days, result):
    past = days.iloc[:1000]
    expected = fit(past["x"], past["returns"]).risk(3).iloc[[0, 2]]
    rows = result.risk[result.risk["origin"] == past.index[-1]]
    rows = rows.query("model == 'fractional' and level == 0.99")
    np.testing.assert_allclose(rows[RISK[1:]], expected[RISK[1:]], rtol=1e-5)


def test_a_rival_of_ones_own_is_scored_like_the_others(days):
    mine = {"mine": lambda past, horizon: 5 * past.iloc[-1]}
    found = run(days.iloc[:700], returns=None, rivals=mine)
    mse = found.scores.set_index(["model", "horizon"])["mse"]
    np.testing.assert_allclose(mse["mine"], mse["last"], rtol=0.01)
    json.dumps(found.to_dict())
    for rivals, message in [({"har": len}, "Rename"), ([len], "must map names")]:
        with pytest.raises(ValueError, match=message):
            run(days, rivals=rivals)


def test_returns_alone_give_much_the_same_risk(days):
    found = forecast_from_returns(days["returns"], 22, days_a_year=1)
    assert found.method == found.scores["method"].iloc[0]
    true = np.sqrt(NIGHT * days["variance"]).shift(-1)
    assert np.log(found.past / true).std() < 0.7 * np.log(true).std()
    assert (found.past**2).mean() == pytest.approx((true**2).mean(), rel=0.15)
