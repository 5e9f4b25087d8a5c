"""False alarms of the constancy test and of `regimes` on markets that never change.

    python benchmarks/regimes_markets.py [--histories 600] [--seed 4]

The default takes about 70 CPU minutes. The table is saved as it grows, so the
script may be stopped early.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from _markets import MARKETS, history
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import spread
from rksh_nb.inference.volatility.series import MEASURES

DAYS = 2500
LEVEL = 0.05
ROUND = 50  # histories of each market between saves
# Each model needs paths of its own. Few of them cost a test power, but not size.
SIMULATIONS = 19


def one_history(name: str, seed: list[int]) -> list[dict[str, object]]:
    """What is rejected on each measure of one history of the market of this name."""
    rng = np.random.default_rng(seed)
    days, rows = history(MARKETS[name], DAYS, rng), []
    for measure in MEASURES:
        model = rk.fit_volatility(days[measure], measure=measure, simulations=0)
        run = rk.rolling(days[measure], kind="volatility", step=252, simulations=0)
        draws = {"simulations": SIMULATIONS, "rng": int(rng.integers(2**32))}
        outcome = {
            "fbm": rk.constancy_test(run, null="simulated").pvalue <= LEVEL,
            "model": rk.constancy_test(run, null=model, **draws).pvalue <= LEVEL,
            "regimes": not rk.regimes(run, null=model, **draws).changes.empty,
        }
        rows.append({"market": name, "measure": measure} | outcome)
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--histories", type=int, default=600)
    parser.add_argument("--seed", type=int, default=4)
    options = parser.parse_args()
    rows = []
    for first in range(0, options.histories, ROUND):
        histories = range(first, min(first + ROUND, options.histories))
        for number, name in enumerate(MARKETS):
            seeds = [[options.seed, number, each] for each in histories]
            with quietly():
                found = spread(partial(one_history, name), seeds, name)
            rows += [row for measures in found for row in measures]
        cells = pd.DataFrame(rows).groupby(["market", "measure"], sort=False)
        table = cells.mean().assign(histories=cells.size(), simulations=SIMULATIONS)
        save(table.reset_index(), "regimes_markets")


if __name__ == "__main__":
    main()
