"""`fit_intraday` on prices as users hold them."""

import json
import pickle
from collections.abc import Callable

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.core.errors import InputError
from rksh_nb.market.simulated import FractionalOU, LogOU
from rksh_nb.market.simulated_intraday import MinuteMarket

ROUGH = FractionalOU(0.1, half_life=20)
Change = Callable[[pd.Series], pd.Series]


@pytest.fixture(scope="module")
def prices() -> pd.Series:
    return MinuteMarket(ROUGH).prices(200, rng=0)


@pytest.fixture(scope="module")
def model(prices: pd.Series) -> rk.IntradayModel:
    return rk.fit_intraday(prices, simulations=39)


def test_it_finds_the_roughness(model: rk.IntradayModel) -> None:
    assert abs(model.hurst - 0.1) < 3 * model.stderr < 0.2
    assert model.verdict.startswith("rough")
    assert model.scales[0] == pd.Timedelta("10min")


SAME_PRICES: dict[str, Change] = {
    "in cents": lambda x: 100 * x,
    "in UTC": lambda x: x.tz_localize("America/New_York").tz_convert("UTC"),
    "over midnight": lambda x: x.shift(12, "h"),
    "filled through the night": lambda x: x.resample("min").ffill(),
    "each trade twice": lambda x: pd.concat([x, x]).sort_index(),
    "with jumps at night": lambda x: x * 1.5 ** (pd.DatetimeIndex(x.index).day % 2),
}


@pytest.mark.parametrize("change", SAME_PRICES.values(), ids=SAME_PRICES)
def test_the_form_of_the_prices_does_not_matter(
    prices: pd.Series, model: rk.IntradayModel, change: Change
) -> None:
    found = rk.fit_intraday(change(prices), simulations=0)
    assert found.hurst == pytest.approx(model.hurst, abs=0.002)


def test_price_jumps_hardly_move_it(prices: pd.Series, model: rk.IntradayModel) -> None:
    rng = np.random.default_rng(0)
    jumps = rng.normal(0, 0.02, len(prices)) * (rng.random(len(prices)) < 1 / 390)
    found = rk.fit_intraday(prices * np.exp(jumps.cumsum()), simulations=0)
    assert abs(found.hurst - model.hurst) < model.stderr
    assert found.noise_variance < 1.2 * model.noise_variance


def test_variances_give_the_answer_of_their_prices(
    prices: pd.Series, model: rk.IntradayModel
) -> None:
    squares = np.diff(np.log(prices.to_numpy()).reshape(-1, 391)) ** 2
    starts = prices.index.to_numpy().reshape(-1, 391)[:, :-1:10].ravel()
    variances = pd.Series(squares.reshape(-1, 10).sum(axis=1), starts)
    found = rk.fit_intraday(variances, simulations=0)
    assert found.hurst == pytest.approx(model.hurst, abs=0.02)
    assert "variances" in found.notes[0]


REFUSED: dict[str, Change] = {
    "at least 15 days": lambda x: x.iloc[: 10 * 391],
    "10 minutes or less": lambda x: x.resample("h").last().dropna(),
    "use fit_volatility": lambda x: x.resample("B").last(),
    "never moves": lambda x: 0 * x + 1,
    "moves in only": lambda x: x.round(0),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_refusal_says_what_would_do(prices: pd.Series, words: str) -> None:
    with pytest.raises(InputError, match=words):
        rk.fit_intraday(REFUSED[words](prices))


def test_a_coarse_tick_is_warned_of() -> None:
    coarse = MinuteMarket(LogOU(spread=0.3), tick=0.12).prices(30, rng=0)
    with pytest.warns(rk.StaleDataWarning, match="coarse tick"):
        assert rk.fit_intraday(coarse, simulations=0).scales[0] > pd.Timedelta("10min")


def test_the_curve_has_the_size_that_was_simulated() -> None:
    """An OU process of unit variance has a closed form for the change between spans."""
    found = rk.fit_intraday(MinuteMarket(LogOU(1.0)).prices(400, 0), simulations=0)
    curve = found.curve().loc[60:2000]
    times = np.log(2) * curve.index.to_numpy() / 390
    squares = 2 * (2 * times - 3 + 4 * np.exp(-times) - np.exp(-2 * times)) / times**2
    errors = (curve["upper"] - curve["lower"]) / 4
    assert ((curve["data"] - np.sqrt(squares) / 2).abs() < 3 * errors + 0.01).all()
    assert found.across_scales().loc["two factors", "night"] == 0


def test_it_survives_json_and_pickling(model: rk.IntradayModel) -> None:
    record = json.loads(json.dumps(model.to_dict(), allow_nan=False))
    assert (record["lower"], record["upper"]) == model.confidence_interval()
    assert record["pattern"]["09:30"] > 2 * record["pattern"]["13:00"]
    assert pickle.loads(pickle.dumps(model)).to_dict() == model.to_dict()
