"""How far one more day moves H, over every window of 504 days of the VIX since 1990.

    python benchmarks/volatility_stability.py

It compares the default fit with one that is held in logs, and takes about a CPU minute.
"""

import numpy as np
import pandas as pd
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly

WINDOW = 504


def both_estimates(x: pd.Series) -> dict[str, float]:
    """H by default, and in logs."""
    model = in_logs = rk.fit_volatility(x, measure="index", simulations=0)
    if model.stabilising_power:
        in_logs = rk.fit_volatility(x, measure="index", simulations=0, stabilise=False)
    return {"default": model.hurst, "in logs": in_logs.hurst}


def main() -> None:
    vix = rk.load_vix(start=None, end=None)
    ends = range(WINDOW, len(vix) + 1)
    with quietly():
        found = [both_estimates(vix.iloc[end - WINDOW : end]) for end in ends]
    moves = pd.DataFrame(found).diff().abs().dropna()
    columns = {
        "days": moves.count(),
        "median_move": moves.median(),
        "move_99": moves.quantile(0.99),
        "largest_move": moves.max(),
        "under_0.05": np.less(moves, 0.05).mean(),
    }
    save(pd.DataFrame(columns).rename_axis("fit").reset_index(), "volatility_stability")


if __name__ == "__main__":
    main()
