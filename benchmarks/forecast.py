"""Backtests on the 31 Oxford-Man indices' realized kernels, from their own past alone.

The settings were chosen on the "tuning" half: every other name in alphabetical order,
from the first. The "held out" half played no part in choosing them.
"""

import pandas as pd
from _forecast_variants import HORIZONS, variant_scores
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.datasets import load_oxford_man


def scores(x: pd.Series) -> pd.DataFrame:
    found = rk.backtest(x, measure="realized", horizons=HORIZONS).scores
    return pd.concat([found, variant_scores(x, "realized", "har with weekdays")])


def main() -> None:
    table, halves = load_oxford_man(), ("tuning", "held out")
    with quietly():
        tables = {
            (halves[place % 2], name): scores(table[name][table[name] > 0])
            for place, name in enumerate(sorted(table.columns))
        }
    found = pd.concat(tables, names=["half", "index"]).reset_index([0, 1])
    save(found, "forecast_indices")


if __name__ == "__main__":
    main()
