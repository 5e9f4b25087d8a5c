"""Peak memory of `rolling`, beside what a copy of every window would take."""

import tracemalloc

import pandas as pd
from _shared import save

import rksh_nb as rk


def measure(length: int, window: int) -> dict[str, float]:
    path = rk.fbm(length, 0.3, rng=0)
    tracemalloc.start()
    windows = len(rk.rolling(path, window=window, simulations=0, workers=1).frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    copies = 8 * windows * window
    return {
        "points": length,
        "window": window,
        "peak MB": peak / 1e6,
        "all windows MB": copies / 1e6,
        "ratio": peak / copies,
    }


def main() -> None:
    measure(2000, 1008)  # compiles
    sizes = [(10_000, 1008), (100_000, 1008), (1_000_000, 1008), (100_000, 8064)]
    save(pd.DataFrame([measure(*size) for size in sizes]), "memory")


if __name__ == "__main__":
    main()
