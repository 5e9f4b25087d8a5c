"""How well `fit_intraday` does on simulated markets of 500 sessions of 390 minutes.

Every market has a U-shaped day and price jumps. Those marked as held out played no part
in the choice of the method's constants.

    python benchmarks/intraday.py [histories]
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from _shared import save

from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import spread
from rksh_nb.intraday import fit_intraday
from rksh_nb.market.simulated import (
    FractionalOU,
    GarchDiffusion,
    Heston,
    LogOU,
    RoughBergomi,
    SpotVariance,
    TwoFactor,
)
from rksh_nb.market.simulated_intraday import MinuteMarket

DAYS, SIMULATIONS, SEED = 500, 99, 20
HOUR = 1 / 6.5  # in sessions


def plain(variance: SpotVariance) -> MinuteMarket:
    return MinuteMarket(variance, jump_rate=0.2)


def with_frictions(variance: SpotVariance) -> MinuteMarket:
    """A tick and a spread of about half a minute's move, leverage, and news."""
    return replace(plain(variance), tick=0.02, spread=2e-4, leverage=-0.7, news=0.15)


def with_gaps(variance: SpotVariance) -> MinuteMarket:
    return replace(plain(variance), night=200, lunch=60, half_days=0.03, missing=0.05)


def rough(hurst: float) -> FractionalOU:
    return FractionalOU(hurst, half_life=60.0)


CLASSICAL = {
    "one factor": (LogOU(), True),
    "Heston": (Heston(), True),
    "two factors, 1 hour": (TwoFactor((HOUR, 90.0)), False),
    "two factors, 3 hours": (TwoFactor((3 * HOUR, 90.0)), False),
    "two factors, 1 day": (TwoFactor((1.0, 90.0)), False),
    "two factors, 3 days": (TwoFactor((3.0, 90.0)), False),
    "GARCH diffusion": (GarchDiffusion(), True),
    "fast jumps of variance": (LogOU(0.5, 0.3, jump_rate=1.0), True),
}
# Each market's name, whether it was held out, and its multiple of the histories.
MARKETS = [
    ("fOU, H = 0.1", "plain", plain(rough(0.1)), False, 4),
    ("fOU, H = 0.2", "plain", plain(rough(0.2)), False, 4),
    ("fOU, H = 0.3", "plain", plain(rough(0.3)), True, 2),
    ("fOU, H = 0.1", "frictions", with_frictions(rough(0.1)), True, 2),
    ("fOU, H = 0.1", "gaps", with_gaps(rough(0.1)), True, 2),
    (
        "rough Bergomi, H = 0.1",
        "plain",
        replace(plain(RoughBergomi()), leverage=-0.7),
        True,
        1,
    ),
    *(
        (name, label, build(variance), held_out, 1)
        for name, (variance, held_out) in CLASSICAL.items()
        for label, build in (("plain", plain), ("frictions", with_frictions))
    ),
]


def one_history(task: tuple[int, int]) -> dict[str, float]:
    number, history = task
    market = MARKETS[number][2]
    prices = market.prices(DAYS, np.random.default_rng([SEED, number, history]))
    with quietly():
        model = fit_intraday(prices, simulations=SIMULATIONS)
    (lower, upper), truth = model.confidence_interval(), market.variance.hurst
    across = model.across_scales()["pvalue"] <= 0.05
    return {
        "mean": model.hurst,
        "rmse": (model.hurst - truth) ** 2,
        "covers": lower <= truth <= upper,
        "width": upper - lower,
        "rough": model.verdict == "rough",
        "one_factor_rejected": model.rivals["pvalue"].iloc[0] <= 0.05,
        "bends": model.bend_pvalue <= 0.05,
        "across_one_hurst": across["one H"],
        "across_two_factors": across["two factors"],
        "across_long_memory": across["long memory"],
    }


def main(histories: int = 100) -> None:
    rows = []
    for number, (name, features, market, held_out, multiple) in enumerate(MARKETS):
        tasks = [(number, history) for history in range(multiple * histories)]
        means = pd.DataFrame(spread(one_history, tasks, name)).mean()
        means["rmse"] **= 0.5
        about = {"market": name, "features": features, "hurst": market.variance.hurst}
        rows.append(about | {"held_out": held_out, "histories": len(tasks), **means})
    save(pd.DataFrame(rows), "intraday")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
