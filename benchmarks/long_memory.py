"""The test of long memory, the interval that allows for it, and the Cauchy class's H.

    python benchmarks/long_memory.py [--histories 100] [--simulations 99] [--seed 2027]

Each history is 5,000 days of realized variance, fitted whole and on its first half.
The default takes about four CPU minutes.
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

LENGTHS = (2500, 5000)
MARKETS = {
    name: market
    for name, market in FAMILIES["rough"].items()
    if name.startswith("Cauchy") or name in ("fOU, H = 0.1", "fOU, H = 0.3")
}
MARKETS["Cauchy, H = 0.5, long memory"] = Market(Cauchy(0.5, memory=0.2))
MARKETS["Cauchy, H = 0.5, longer memory"] = Market(Cauchy(0.5, memory=0.1))
MARKETS["log-OU, 250 days"] = FAMILIES["one factor"]["log-OU, 250 days"]


def outcome(model: rk.VolatilityModel, truth: float) -> dict[str, float]:
    """How both intervals and both estimates did on one series."""
    low, high = model.confidence_interval()
    wider_low, wider_high = model.confidence_interval(long_memory=True)
    by_cauchy = HURSTS[fit_cauchy(model._rivals.likelihood).deviances.argmin()]
    return {
        "called_rough": model.verdict == "rough",
        "long_memory_rejected": model.rivals["pvalue"]["long memory"] <= 0.05,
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
    for model in fitted_models(
        MARKETS[name], LENGTHS, simulations, seed, ("realized",)
    ):
        case = {"measure": model.measure, "days": model.length}
        rows.append({"market": name, "hurst": truth} | case | outcome(model, truth))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--histories", type=int, default=100)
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
