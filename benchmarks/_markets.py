"""The simulated markets on which the volatility model and its tests are judged."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import rksh_nb as rk
from rksh_nb.inference.volatility.series import MEASURES
from rksh_nb.market.simulated import (
    Cauchy,
    FractionalOU,
    GarchDiffusion,
    Heston,
    LogOU,
    Market,
    RoughBergomi,
    TwoFactor,
)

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
    market: Market, lengths: tuple[int, ...], simulations: int, seed: list[int]
) -> Iterator[rk.VolatilityModel]:
    """A fit to each measure of one history, over its first days of each length."""
    rng = np.random.default_rng(seed)
    days = history(market, max(lengths), rng)
    for measure in MEASURES:
        for length in lengths:
            x = days[measure].iloc[:length]
            yield rk.fit_volatility(
                x, measure=measure, simulations=simulations, rng=rng
            )
