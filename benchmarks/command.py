"""How long a user waits: for the command, for a panel, and after Ctrl-C.

Each figure is a ratio to a baseline that is measured in the same run, in a fresh
process with numba's cache warm. Time on the clock is what a user feels, and needs an
idle machine. Processor time, summed over threads and processes, hardly depends on the
load. It needs the paper's VIX file, and Linux or macOS.

    python benchmarks/command.py
"""

import json
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from _shared import machine, save

import rksh_nb as rk
from rksh_nb.market.downloads import data_folder

ROOT = Path(__file__).parents[1]
REPEATS = 3
SERIES, FITTED = 500, 60  # in the panel, and of those, timed with their model
RKSH = "from rksh_nb.cli.commands import main; main()"

# Times rk.panel on the first `count` columns, once a call on others has loaded it.
PANEL = """
import contextlib, json, sys, time, warnings
import joblib, pandas as pd, rksh_nb as rk

warnings.simplefilter("ignore")
file, count, backend, options = json.loads(sys.argv[1])
table = pd.read_parquet(file)
with contextlib.ExitStack() as stack:
    if backend.startswith("dask"):
        import dask
        from distributed import Client

        if backend == "dask, not trimming":
            trimming = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"
            dask.config.set({trimming: None})
        backend = "dask"
        stack.enter_context(
            Client(threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
        )
    if backend:
        stack.enter_context(joblib.parallel_config(backend=backend))
    rk.panel(table.iloc[:, -4:], kind="volatility", **options)
    clock, processor = time.perf_counter(), time.process_time()
    result = rk.panel(table.iloc[:, :count], kind="volatility", **options)
    spent = time.perf_counter() - clock, time.process_time() - processor
assert result["lower"].notna().all()
print(json.dumps([seconds / count for seconds in spent]))
"""


class Cost(NamedTuple):
    """Seconds on the clock, and on the processor."""

    clock: float
    processor: float


def python(*arguments: object) -> str:
    """Run Python with this checkout's package, and return what it prints."""
    command = [sys.executable, "-c", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def process_cost(*arguments: object) -> Cost:
    """What a whole process costs, from its first line to its last."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    python(*arguments)
    clock = time.perf_counter() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Cost(clock, sum(after[:2]) - sum(before[:2]))


def row(task: str, cost: Cost, baseline: str, base: Cost) -> dict[str, Any]:
    """One line of the results."""
    return {
        "task": task,
        "baseline": baseline,
        "seconds": cost.clock,
        "ratio": cost.clock / base.clock,
        "processor_seconds": cost.processor,
        "processor_ratio": cost.processor / base.processor,
    }


def command_rows(folder: Path) -> list[dict[str, Any]]:
    """The command on the VIX and on bars, against the imports that it must make."""
    rk.load_vix().to_csv(folder / "vix.csv")
    bars = rk.simulate_market("fou", 25 * 252, rng=0)[["open", "high", "low", "close"]]
    bars.to_csv(folder / "bars.csv")
    whole_file = data_folder() / "vix-daily.csv"
    imports = "import numba, pandas, scipy.special"
    tasks = {
        imports: [imports],
        "rksh analyze, VIX 2000-2025": [RKSH, "analyze", folder / "vix.csv"],
        "rksh analyze, VIX 1990-2026": [RKSH, "analyze", whole_file],
        "rksh analyze, 25 years of bars": [RKSH, "analyze", folder / "bars.csv"],
    }
    python(RKSH, "analyze", whole_file)  # compiles the kernels
    rounds = [[process_cost(*task) for task in tasks.values()] for _ in range(REPEATS)]
    base, *costs = (Cost(*cost) for cost in np.median(rounds, axis=0))
    names = list(tasks)[1:]
    return [row(n, cost, imports, base) for n, cost in zip(names, costs, strict=True)]


def write_panel(file: Path) -> None:
    """Rough volatilities of 1,000 to 5,000 days, no two of one length."""
    rng = np.random.default_rng(0)
    lengths = rng.choice(np.arange(1000, 5001), SERIES + 4, replace=False)
    days = pd.bdate_range(end="2025-12-31", periods=lengths.max(), name="date")
    columns = {}
    for number, length in enumerate(lengths):
        logs = 0.2 * rk.fgn(length, rng.uniform(0.1, 0.3), rng=rng).cumsum()
        columns[f"vol {number}"] = pd.Series(np.exp(logs), days[-length:])
    pd.DataFrame(columns).to_parquet(file)


def panel_cost(file: Path, count: int, backend: str = "", **options: object) -> Cost:
    """The cost of one series of a panel."""
    request = json.dumps([str(file), count, backend, options])
    return Cost(*json.loads(python(PANEL, request)))


def panel_rows(file: Path) -> list[dict[str, Any]]:
    """A series of a panel: without its model, and over cores and backends."""
    measured = panel_cost(file, SERIES, model=False, workers=1)
    alone = panel_cost(file, FITTED, workers=1)
    rows = [
        row("a series with its model, one worker", alone, "one worker", alone),
        row("a series as measured, one worker", measured, "one worker", alone),
    ]
    for backend in ("", "loky", "dask", "dask, not trimming"):
        cost = panel_cost(file, FITTED, backend)
        if backend:  # the work was done in other processes, which were not timed
            cost = cost._replace(processor=np.nan)
        task = f"a series with its model, on {backend or 'threads'}"
        rows.append(row(task, cost, "one worker", alone))
    return rows


def stop_row(task: str, wait: float, *arguments: object) -> dict[str, Any]:
    """The time from Ctrl-C to the end of the process, `wait` seconds into a run."""
    command = [sys.executable, "-c", RKSH, "analyze", *map(str, arguments)]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stderr=subprocess.DEVNULL,
        # A shell starts a background job deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(wait)
        assert process.poll() is None, "the run ended before it was interrupted"
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        process.wait()
    stop = Cost(time.perf_counter() - start, np.nan)
    return row(f"Ctrl-C, {task}", stop, "two seconds", Cost(2, np.nan))


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_panel(panel := folder / "panel.parquet")
        rows = command_rows(folder)
        wait = 2 * rows[0]["seconds"]  # well past the imports, however busy the machine
        rows += [
            *panel_rows(panel),
            stop_row(
                "--optimizer grid", wait, folder / "vix.csv", "--optimizer", "grid"
            ),
            stop_row(
                "a panel", wait, panel, "--kind", "volatility", "--simulations", 999
            ),
        ]
    save(pd.DataFrame(rows), "command")
    run = {"machine": machine(), "load_average": os.getloadavg()[1]}
    save(pd.DataFrame([run]), "command_run")


if __name__ == "__main__":
    main()
