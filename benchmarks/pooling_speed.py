"""The processor time of common_hurst on the 31 indices, beside that of their panel.

    python benchmarks/pooling_speed.py

It takes under a minute, and needs the Oxford-Man data.
"""

import time
from collections.abc import Callable
from functools import partial

import pandas as pd
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import limited
from rksh_nb.pooling import common_hurst


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    indices = rk.load_oxford_man()
    indices = indices.where(indices > 0)

    def panel(frame: pd.DataFrame) -> object:
        return rk.panel(frame, kind="volatility", measure="realized")

    def pool(frame: pd.DataFrame) -> object:
        return common_hurst(frame, measure="realized")

    tasks = {
        "panel": panel,
        "common_hurst": pool,
        "common_hurst, printed": lambda frame: repr(pool(frame)),
    }
    with quietly(), limited(1):
        for task in tasks.values():  # load the kernels
            task(indices.iloc[:600, :2])
        times = pd.Series({n: seconds(partial(t, indices)) for n, t in tasks.items()})
    table = pd.DataFrame({"seconds": times, "ratio": times / times["panel"]})
    save(table.rename_axis("task").reset_index(), "pooling_speed")


if __name__ == "__main__":
    main()
