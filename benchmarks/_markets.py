"""The simulated markets on which the volatility model and its tests are judged."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numba
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import rksh_nb as rk
from rksh_nb.core.validation import Floats
from rksh_nb.inference.volatility.series import MEASURES
from rksh_nb.market.simulated import (
    Cauchy,
    FractionalOU,
    GarchDiffusion,
    Heston,
    LogOU,
    Market,
    RoughBergomi,
    SpotVariance,
    TwoFactor,
)

YEAR = 252


@numba.njit
def _exact_square_root(
    steps: int, decay: float, feller: float, rng: np.random.Generator
) -> Floats:
    keep = math.exp(-decay)
    scale = (1 - keep) / (2 * feller)
    variances, variance = np.empty(steps), rng.gamma(feller, 1 / feller)
    for step in range(steps):
        variance = scale * rng.noncentral_chisquare(2 * feller, variance * keep / scale)
        variances[step] = variance
    return variances


@dataclass(frozen=True)
class ExactHeston(SpotVariance):
    """Heston's variance from its exact transitions, at any Feller ratio."""

    feller: float
    half_life: float = 35.0
    hurst = 0.5

    def path(self, shocks: Floats, dt: float, rng: np.random.Generator) -> Floats:
        decay = math.log(2) * dt / self.half_life
        return _exact_square_root(len(shocks), decay, self.feller, rng)


@dataclass(frozen=True)
class FadingJumps(SpotVariance):
    """A slow log-OU variance, with `rate` jumps a day that fade much faster.

    The jumps have exponential sizes. They add to the log, or else to the variance.
    """

    rate: float
    size: float
    half_life: float
    in_logs: bool
    hurst = 0.5

    def path(self, shocks: Floats, dt: float, rng: np.random.Generator) -> Floats:
        slow = LogOU(60, spread=0.8).path(shocks, dt, rng)
        arrives = rng.random(len(shocks)) < self.rate * dt
        jumps = arrives * rng.exponential(self.size, len(shocks))
        fast = lfilter([1.0], [1.0, -(0.5 ** (dt / self.half_life))], jumps)
        return np.asarray(slow * np.exp(fast) if self.in_logs else slow + fast)


@numba.njit
def _path_dependent(shocks: Floats, years: float) -> Floats:
    quick_trend = slow_trend = 0.0
    quick_activity = slow_activity = 0.15**2
    volatilities = np.empty(len(shocks))
    volatility = 0.15
    for step in range(len(shocks)):
        move = volatility * math.sqrt(years) * shocks[step]
        quick_trend += 55 * (move - quick_trend * years)
        slow_trend += 10 * (move - slow_trend * years)
        quick_activity += 20 * (volatility**2 - quick_activity) * years
        slow_activity += 3 * (volatility**2 - slow_activity) * years
        trend = 0.75 * quick_trend + 0.25 * slow_trend
        activity = (quick_activity + slow_activity) / 2
        volatility = 0.04 - 0.13 * trend + 0.65 * math.sqrt(activity)
        volatilities[step] = volatility = min(max(volatility, 0.01), 1.5)
    return volatilities


@dataclass(frozen=True)
class PathDependent(SpotVariance):
    """A four-factor model of Guyon and Lekeufack's kind, for use with `leverage=1`.

    The volatility is a constant, less a weighted sum of past returns, plus the root of
    a weighted sum of their squares. Each sum has a quick and a slow exponential weight.
    """

    hurst = 0.5

    def path(self, shocks: Floats, dt: float, rng: np.random.Generator) -> Floats:
        burn_in = rng.standard_normal(round(YEAR / dt))
        volatilities = _path_dependent(np.append(burn_in, shocks), dt / YEAR)
        return np.asarray((volatilities[len(burn_in) :] / 0.16) ** 2)


@dataclass(frozen=True)
class SwitchingMean(SpotVariance):
    """A rough variance whose mean switches by a factor of 4 about once a year."""

    hurst: float = 0.1

    def path(self, shocks: Floats, dt: float, rng: np.random.Generator) -> Floats:
        is_high = np.cumsum(rng.random(len(shocks)) < dt / YEAR) % 2
        rough = FractionalOU(self.hurst).path(shocks, dt, rng)
        return np.asarray(rough * np.where(is_high, 2.0, 0.5))


SESSION = 6.5 / 24
UNTIDY = Market(
    LogOU(30), microstructure=3e-4, weekday=0.2, session=SESSION, half_days=0.01
)
FAMILIES = {
    "one factor": {
        "log-OU, 10 days": Market(LogOU(10)),
        "log-OU, 250 days": Market(LogOU(250)),
        "Heston, leverage": Market(Heston(), leverage=-0.7),
        "GARCH diffusion": Market(GarchDiffusion()),
        "jumps, leverage": Market(
            LogOU(45, spread=0.6, jump_rate=0.02, jump_size=0.8),
            leverage=-0.7,
            jump_rate=0.05,
        ),
        "log-OU, 30 days, untidy": UNTIDY,
    },
    "two factors": {
        "3 and 90 days": Market(TwoFactor((3, 90))),
        "1 and 30 days, jumps": Market(
            TwoFactor((1, 30)), leverage=-0.7, jump_rate=0.05
        ),
    },
    "rough": {
        "fOU, H = 0.1": Market(FractionalOU(0.1)),
        "fOU, H = 0.3": Market(FractionalOU(0.3)),
        "fOU, H = 0.1, 6.5 hours": Market(FractionalOU(0.1), session=SESSION),
        "rough Bergomi, H = 0.1": Market(RoughBergomi(0.1), leverage=-0.7),
        "Cauchy, H = 0.1, long memory": Market(Cauchy(0.1, memory=0.2)),
        "Cauchy, H = 0.1, short memory": Market(Cauchy(0.1, memory=1.5)),
        "Cauchy, H = 0.3, long memory": Market(Cauchy(0.3, memory=0.2)),
        "Cauchy, H = 0.3, short memory": Market(Cauchy(0.3, memory=1.5)),
    },
}
MARKETS = {name: each for family in FAMILIES.values() for name, each in family.items()}
# The method's constants were chosen on Heston markets among others, and on none of
# those that are held out.
HARD_FAMILIES = {
    "below Feller": {
        "Heston, Feller 0.5": Market(ExactHeston(0.5)),
        "Heston, Feller 0.3": Market(ExactHeston(0.3)),
    },
    "held out": {
        "fast jumps in the log": Market(FadingJumps(0.05, 0.8, 2, in_logs=True)),
        "fast jumps in the variance": Market(FadingJumps(0.04, 3, 1, in_logs=False)),
        "path-dependent": Market(PathDependent(), leverage=1),
    },
    "switching mean": {"fOU, H = 0.1, switching mean": Market(SwitchingMean())},
}


def _spoil(days: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Fill nine holidays a year from the day before, and misprint one value in 500."""
    is_open = rng.random(len(days)) > 9 / 252
    is_open[0] = True
    filled = days[is_open].reindex(days.index, method="ffill")
    errors = rng.choice([0.01, 0.1, 10, 100], len(days))
    return filled.mul(np.where(rng.random(len(days)) < 1 / 500, errors, 1), axis=0)


def history(market: Market, length: int, rng: np.random.Generator) -> pd.DataFrame:
    """`length` days of `market`, as its user would have them."""
    days = market.simulate(length, rng)
    return _spoil(days, rng) if market == UNTIDY else days


def fitted_models(
    market: Market,
    lengths: tuple[int, ...],
    simulations: int,
    seed: list[int],
    measures: tuple[str, ...] = MEASURES,
) -> Iterator[rk.VolatilityModel]:
    """A fit to each measure of one history, over its first days of each length."""
    rng = np.random.default_rng(seed)
    days = history(market, max(lengths), rng)
    for measure in measures:
        for length in lengths:
            x = days[measure].iloc[:length]
            yield rk.fit_volatility(
                x, measure=measure, simulations=simulations, rng=rng
            )
