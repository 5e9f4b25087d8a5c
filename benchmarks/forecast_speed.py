"""The processor time of a forecast with its risk, and of backtests, by length.

Each round has a new series. The first, which compiles and imports, is not counted.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
from _shared import machine, save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.simulated import FractionalOU, Market

LENGTHS = (700, 2000, 5000, 20_000)


def morning(x: pd.Series, **options: object) -> None:
    model = rk.fit_volatility(x, simulations=0, **options)
    model.forecast()
    model.risk()


def cpu_seconds(work: Callable[..., object], bars: pd.DataFrame) -> float:
    returns, start = np.log(bars["close"]).diff(), time.process_time()
    with quietly():
        work(bars["realized"], measure="realized", returns=returns)
    return time.process_time() - start


def main() -> None:
    rng, rows = np.random.default_rng(0), []
    for days in LENGTHS:
        bars = Market(FractionalOU()).simulate(days, rng)
        jobs = {"forecast_and_risk": morning, "backtest": rk.backtest}
        rows.append({"days": days} | {n: cpu_seconds(j, bars) for n, j in jobs.items()})
    save(pd.DataFrame(rows[1:]).assign(machine=machine()), "forecast_speed")


if __name__ == "__main__":
    main()
