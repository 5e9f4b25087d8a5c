"""How long the morning's table takes: 30 assets of 20 years, without the backtest.

Each figure is a ratio to the import of numba, pandas and SciPy, in fresh processes with
numba's cache warm. Time on the clock needs an idle machine.

    python benchmarks/forecast_morning.py
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from _shared import save
from command import RKSH, Cost, process_cost, python, row
from holidays import financial_holidays

import rksh_nb as rk

ASSETS, DAYS, REPEATS = 30, 20 * 252, 2
IMPORTS = "import numba, pandas, scipy.special"


def write_assets(folder: Path) -> dict[str, list[Path]]:
    """The same assets as files of bars, as one wide file, and as files of closes."""
    closed = list(financial_holidays("XNYS", years=range(2000, 2026)))
    week = pd.offsets.CustomBusinessDay(holidays=closed)
    dates = pd.date_range(end="2025-12-31", periods=DAYS, freq=week, name="Date")
    variances, bars, closes = {}, [], []
    for asset in range(ASSETS):
        days = rk.simulate_market("fou", DAYS, rng=asset).set_axis(dates)
        nights = np.random.default_rng(asset).normal(0, 0.004, DAYS).cumsum()
        prices = days[["open", "high", "low", "close"]].mul(np.exp(nights), axis=0)
        bars.append(folder / f"bars{asset}.csv")
        closes.append(folder / f"closes{asset}.csv")
        prices.to_csv(bars[-1], float_format="%.4f")
        prices["close"].to_csv(closes[-1], float_format="%.4f")
        variances[f"rv5 {asset}"] = days["realized"]
    pd.DataFrame(variances).to_csv(wide := folder / "wide.csv")
    return {
        "30 files of bars": bars,
        "one file of 30 realized variances": [wide],
        "30 files of closes": closes,
    }


def main() -> None:
    with TemporaryDirectory() as name:
        sources = write_assets(Path(name))
        command = [RKSH, "forecast", "--no-backtest"]
        python(*command, *(files[0] for files in sources.values() if len(files) > 1))
        tasks = [[IMPORTS], *([*command, *files] for files in sources.values())]
        rounds = [[process_cost(*task) for task in tasks] for _ in range(REPEATS)]
    base, *costs = (Cost(*cost) for cost in np.mean(rounds, axis=0))
    named = zip(sources, costs, strict=True)
    rows = [row(task, cost, IMPORTS, base) for task, cost in named]
    save(pd.DataFrame(rows), "forecast_morning")


if __name__ == "__main__":
    main()
