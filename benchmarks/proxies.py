"""Processor time of building a daily variance, from ticks and from daily bars.

    python benchmarks/proxies.py

The yardstick is what a user would write in pandas, which checks and cleans nothing: for
ticks, a resampling to five minutes and a sum of squares by date. Each figure is the
least of five runs.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
from _shared import save

import rksh_nb as rk
from rksh_nb.market.preparation import select

DAYS, TICKS_A_DAY = 250, 12_000


def ticks() -> pd.Series:
    """Prices in cents at random times of the stock market's day."""
    rng = np.random.default_rng(0)
    opens = pd.bdate_range("2023", periods=DAYS).to_numpy() + np.timedelta64(570, "m")
    offsets = np.sort(rng.integers(390 * 60 * 10**9, size=(DAYS, TICKS_A_DAY)))
    times = pd.DatetimeIndex((opens[:, None] + offsets.astype("m8[ns]")).ravel())
    logs = rng.normal(0, 1e-4, len(times)).cumsum()
    return pd.Series(400 * np.exp(logs), times).round(2)


def daily_bars(days: int = 25 * 252) -> pd.DataFrame:
    """Bars of a price that moves 50 times a day."""
    logs = np.random.default_rng(0).normal(0, 1.4e-3, (days, 50)).cumsum()
    paths = 1000 * np.exp(logs.reshape(days, -1))
    parts = paths[:, 0], paths.max(axis=1), paths.min(axis=1), paths[:, -1]
    columns = dict(zip(["open", "high", "low", "close"], parts, strict=True))
    return pd.DataFrame(columns, pd.bdate_range("2000", periods=days))


def plain_variance(prices: pd.Series) -> pd.Series:
    logs = prices.resample("5min").last().dropna().transform("log")
    dates = pd.DatetimeIndex(logs.index).normalize()
    return (logs.groupby(dates).diff() ** 2).groupby(dates).sum()


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    prices, bars = ticks(), daily_bars()
    tasks = {
        "pandas, 3 million ticks": lambda: plain_variance(prices),
        "realized_variance": lambda: rk.realized_variance(prices),
        "realized_variance, keep_spikes": lambda: rk.realized_variance(
            prices, keep_spikes=True
        ),
        "judging and cleaning 25 years of daily bars": lambda: select(
            bars["close"], bars=lambda: bars
        ),
    }
    table = pd.DataFrame(
        [{"task": name, "seconds": seconds(work)} for name, work in tasks.items()]
    )
    save(table.assign(over_pandas=table["seconds"] / table["seconds"][0]), "proxies")


if __name__ == "__main__":
    main()
