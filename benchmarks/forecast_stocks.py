"""Backtests on simulated single stocks, whose level of volatility drifts for decades.

Each stock has 30 years of five-minute prices, with jumps and half days. Its variance is
multiplied by a slow level, which the fitted model does not contain.
"""

import numpy as np
import pandas as pd
from _forecast_variants import variant_scores
from _shared import save

from rksh_nb.core.errors import quietly
from rksh_nb.core.validation import Floats
from rksh_nb.market.simulated import FractionalOU, LogOU, Market

DAYS, STOCKS = 7500, 4  # stocks of each kind, measured in each way by turns
VARIANCES = {
    "rough": FractionalOU(hurst=0.1, half_life=60, spread=0.8),
    "classical": LogOU(half_life=20, spread=0.6),
}
MEASURES = ("realized", "range")
VARIANTS = ("its own past alone", "about a fixed mean")


def levels(rng: np.random.Generator) -> dict[str, Floats]:
    """Slow paths to add to the log variance."""
    return {
        "constant": np.zeros(DAYS),
        "falling": np.linspace(1.5, -1.5, DAYS),  # a factor of 20
        "wandering": rng.normal(0, 1.5 / np.sqrt(DAYS), DAYS).cumsum(),
        "stepping": rng.normal(0, 0.8, 5).repeat(DAYS // 5),
    }


def main() -> None:
    rng, tables = np.random.default_rng(16), {}
    for kind, variance in VARIANCES.items():
        market = Market(variance, jump_rate=0.05, half_days=0.01)
        for stock in range(STOCKS):
            days, measure = market.simulate(DAYS, rng), MEASURES[stock % 2]
            for name, level in levels(rng).items():
                with quietly():
                    x = days[measure] * np.exp(level)
                    found = variant_scores(x, measure, *VARIANTS, horizons=[22])
                tables[name, kind, measure, stock] = found
    names = ["level", "volatility", "measure", "stock"]
    save(pd.concat(tables, names=names).reset_index(names), "forecast_stocks")


if __name__ == "__main__":
    main()
