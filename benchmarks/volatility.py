"""`fit_volatility` on simulated markets: false alarms, power, coverage and error.

    python benchmarks/volatility.py [--histories 200] [--simulations 99] [--seed 2026]

Each history is 2,500 days of five-minute prices. Each of its three measures is fitted
on all of them and on the first 500. One more market has 5,500 days of realized
variance, as a stock index does. The default takes about ten CPU minutes.
The table is saved as it grows, so the script may be stopped early.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from _markets import FAMILIES, HARD_FAMILIES, fitted_models
from _shared import save

from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import spread
from rksh_nb.inference.volatility.series import MEASURES
from rksh_nb.market.simulated import FractionalOU, Market

LIKE_AN_INDEX = "fOU, H = 0.12"
GROUPS = FAMILIES | HARD_FAMILIES
GROUPS["long history"] = {LIKE_AN_INDEX: Market(FractionalOU(0.12))}
MARKETS = {
    name: market
    for group in GROUPS.values()
    for name, market in group.items()
    if not name.startswith("Cauchy")  # long_memory.py has those
}
LENGTHS = (500, 2500)
LEVEL = 0.05
ROUND = 20  # histories of each market between saves


def one_history(
    name: str, simulations: int, seed: list[int]
) -> list[dict[str, object]]:
    """A row for each fit to one history of the market of this name."""
    truth, rows = MARKETS[name].variance.hurst, []
    is_long = name == LIKE_AN_INDEX
    lengths, measures = ((5500,), ("realized",)) if is_long else (LENGTHS, MEASURES)
    for model in fitted_models(MARKETS[name], lengths, simulations, seed, measures):
        low, high = model.confidence_interval(1 - LEVEL)
        outcome = {
            "bias": model.hurst - truth,
            "mse": (model.hurst - truth) ** 2,
            "stderr": model.stderr,
            "covers": low <= truth <= high,
            "width": high - low,
            "called_rough": model.verdict == "rough",
            "one_factor_rejected": model.pvalue <= LEVEL,
            "two_factors_rejected": model.two_factor_pvalue <= LEVEL,
            "shape_rejected": model.ks_pvalue <= LEVEL,
            "cannot_tell": model.verdict == "cannot tell",
            "no_sign": model.verdict == "no sign",
            "warned": bool(model.warnings),
        }
        rows.append({"measure": model.measure, "days": model.length} | outcome)
    return rows


def one_round(options: argparse.Namespace, histories: range) -> pd.DataFrame:
    """The fits to these histories of every market."""
    rows = []
    for number, (name, market) in enumerate(MARKETS.items()):
        seeds = [[options.seed, number, each] for each in histories]
        work = partial(one_history, name, options.simulations)
        (family,) = (each for each in GROUPS if name in GROUPS[each])
        labels = {"family": family, "market": name, "hurst": market.variance.hurst}
        with quietly():
            rows += [labels | row for fits in spread(work, seeds, name) for row in fits]
    return pd.DataFrame(rows)


def summarise(fits: pd.DataFrame) -> pd.DataFrame:
    """Means over the histories, whose count gives a share's Monte Carlo error."""
    cells = fits.groupby(["family", "market", "hurst", "measure", "days"], sort=False)
    table = cells.mean().assign(histories=cells.size())
    table["rmse"] = np.sqrt(table.pop("mse"))
    table["rmse_error"] = cells["mse"].sem() / (2 * table["rmse"])
    return table.reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--histories", type=int, default=200)
    parser.add_argument("--simulations", type=int, default=99)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()
    rounds = []
    for first in range(0, options.histories, ROUND):
        last = min(first + ROUND, options.histories)
        rounds.append(one_round(options, range(first, last)))
        table = summarise(pd.concat(rounds)).assign(simulations=options.simulations)
        save(table, "volatility")


if __name__ == "__main__":
    main()
