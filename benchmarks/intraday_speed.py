"""The time and memory of `fit_intraday`, beside those of reading its file.

The files hold ten and a hundred years of one-minute bars. Each job runs in a fresh
process, after a small one that loads the code, and memory is that process's peak.

    python benchmarks/intraday_speed.py [years ...]
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
import pyarrow as pa
from _shared import save
from pyarrow import csv

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.intraday import fit_intraday
from rksh_nb.market.simulated import TwoFactor
from rksh_nb.market.simulated_intraday import MinuteMarket

MARKET = MinuteMarket(TwoFactor((0.3, 60.0)), jump_rate=0.2)


def write_bars(path: Path, days: int) -> None:
    close = MARKET.prices(days, rng=0).round(4)
    opens = close.shift().bfill()
    bars = pd.DataFrame({"time": close.index.as_unit("s"), "open": opens})
    bars["high"], bars["low"] = opens.clip(lower=close), opens.clip(upper=close)
    bars["close"] = close
    csv.write_csv(pa.Table.from_pandas(bars, preserve_index=False), path)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(path: Path, small: Path) -> dict[str, float]:
    """Processor seconds for each stage, and the peak of memory after it."""
    with quietly():
        fit_intraday(rk.read_series(small))
        began = time.process_time()
        prices = rk.read_series(path)
        read, read_memory = time.process_time(), peak_megabytes()
        model = fit_intraday(prices)
        fitted = time.process_time()
        model.across_scales()
    return {
        "rows": len(prices),
        "read_seconds": read - began,
        "fit_seconds": fitted - read,
        "across_seconds": time.process_time() - fitted,
        "read_megabytes": read_memory,
        "peak_megabytes": peak_megabytes(),
    }


def main(*spans: int) -> None:
    rows, context = [], multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        write_bars(small, 20)
        for years in spans or (10, 100):
            # Writing has a process too, as a child inherits its parent's peak.
            with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
                pool.submit(write_bars, large, 252 * years).result()
                rows.append(
                    {"years": years} | pool.submit(measure, large, small).result()
                )
    table = pd.DataFrame(rows)
    table["time_ratio"] = table.eval("(fit_seconds + across_seconds) / read_seconds")
    table["memory_ratio"] = table["peak_megabytes"] / table["read_megabytes"]
    save(table, "intraday_speed")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
