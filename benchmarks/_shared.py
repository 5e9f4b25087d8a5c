"""What the benchmarks share: where tables go, and what made them."""

import os
import platform
import subprocess
from pathlib import Path

import pandas as pd

RESULTS = Path(__file__).parent / "results"


def _git(*arguments: str) -> str:
    command = ["git", "-C", str(RESULTS.parents[1]), *arguments]
    return subprocess.check_output(command, text=True).strip()


def _commit() -> str:
    """The commit that is checked out, with a "+" if the code has changed since."""
    try:
        changed = _git("status", "--porcelain", "--", "rksh_nb", "benchmarks/*.py")
        return _git("rev-parse", "--short", "HEAD") + ("+" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


COMMIT = _commit()  # read at the start, since a run can outlast the next commit


def save(table: pd.DataFrame, name: str) -> None:
    """Print `table`, and write it to results/`name`.csv with a column `commit`."""
    RESULTS.mkdir(exist_ok=True)
    stamped = table.assign(commit=COMMIT)
    stamped.to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.5g")
    print(table.to_string(index=False, float_format="{:.4g}".format))


def machine() -> str:
    """The processor, its cores and the version of Python."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [
        line.partition(": ")[2] for line in lines if line.startswith("model name")
    ]
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
