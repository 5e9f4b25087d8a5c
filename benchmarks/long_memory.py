"""The interval that allows for long memory, and the Cauchy class's own estimate of H.

    python benchmarks/long_memory.py [--histories 200] [--simulations 99] [--seed 2027]

The markets are the one-factor and rough ones of volatility.py, and two classical ones
with long memory. The default takes about 35 CPU minutes.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from _markets import FAMILIES, fitted_models
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import spread
from rksh_nb.inference.volatility.cauchy import fit_cauchy
from rksh_nb.inference.volatility.fitting import HURSTS
from rksh_nb.market.simulated import Cauchy, Market

LENGTHS = (1000, 2500, 5000)
MARKETS = FAMILIES["one factor"] | FAMILIES["rough"]
MARKETS["Cauchy, H = 0.5, long memory"] = Market(Cauchy(0.5, memory=0.2))
MARKETS["Cauchy, H = 0.5, longer memory"] = Market(Cauchy(0.5, memory=0.1))


def outcome(model: rk.VolatilityModel, truth: float) -> dict[str, float]:
    """How both intervals and both estimates did on one series."""
    low, high = model.confidence_interval()
    wider_low, wider_high = model.confidence_interval(long_memory=True)
    by_cauchy = HURSTS[fit_cauchy(model._rivals.likelihood).deviances.argmin()]
    return {
        "covers": low <= truth <= high,
        "width": high - low,
        "below_half": high < 0.5,
        "wider_covers": wider_low <= truth <= wider_high,
        "wider_width": wider_high - wider_low,
        "wider_below_half": wider_high < 0.5,
        "mse": (model.hurst - truth) ** 2,
        "cauchy_mse": (by_cauchy - truth) ** 2,
    }


def one_history(
    name: str, simulations: int, seed: list[int]
) -> list[dict[str, object]]:
    """A row for each fit to one history of the market of this name."""
    truth, rows = MARKETS[name].variance.hurst, []
    for model in fitted_models(MARKETS[name], LENGTHS, simulations, seed):
        case = {"measure": model.measure, "days": model.length}
        rows.append({"market": name, "hurst": truth} | case | outcome(model, truth))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--histories", type=int, default=200)
    parser.add_argument("--simulations", type=int, default=99)
    parser.add_argument("--seed", type=int, default=2027)
    options, rows = parser.parse_args(), []
    for number, name in enumerate(MARKETS):
        seeds = [[options.seed, number, each] for each in range(options.histories)]
        work = partial(one_history, name, options.simulations)
        with quietly():
            rows += [row for fits in spread(work, seeds, name) for row in fits]
    labels = ["market", "hurst", "measure", "days"]
    table = pd.DataFrame(rows).groupby(labels, sort=False).mean()
    table["rmse"] = np.sqrt(table.pop("mse"))
    table["cauchy_rmse"] = np.sqrt(table.pop("cauchy_mse"))
    table = table.assign(histories=options.histories, simulations=options.simulations)
    save(table.reset_index(), "long_memory")


if __name__ == "__main__":
    main()
