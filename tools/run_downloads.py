"""Run the book's pages as a reader does: on an installed wheel, in an empty folder.

Each page that the site offers is run whole, at the tests' size. A guide is also run
from only the code that its page shows, pasted in order.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import book
import cells
import pages

# Reads a list of cells, and shows each one's last value as a notebook would.
KERNEL = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
sys.exit(not all(shell.run_cell(cell).success for cell in json.load(sys.stdin)))
"""
_FENCED_PYTHON = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


def _is_run(source: str) -> bool:
    return cells.options(source).get("eval", True) is not False


def downloaded(path: Path) -> list[str]:
    """The cells of a notebook that its tests run."""
    code = [c["source"] for c in book.read_cells(path) if c["cell_type"] == "code"]
    return [each for each in code if _is_run(each) and not cells.has_flag(each, "slow")]


def pasted(path: Path) -> Iterator[str]:
    """The code that a page shows or folds. Of its commands, those shown with output."""
    for cell in pages.processed(path, skip_slow=True):
        if cell.cell_type == "code":
            if _is_run(cell.source) and cells.options(cell.source).get("echo", True):
                yield cell.source
        else:
            yield from _FENCED_PYTHON.findall(cell.source)
            for line in cell.get("commands_", []):
                yield f"__import__('subprocess').run({line!r}, shell=True, check=True)"


def failure(python: Path, code: list[str]) -> str | None:
    """The end of what `code` printed, if it fails in an empty folder."""
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [python, "-I", "-c", KERNEL],
            input=json.dumps(code).encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            env=os.environ | {"PATH": path, "MPLBACKEND": "agg"},
        )
    return done.stdout.decode(errors="replace")[-3000:] if done.returncode else None


def trials(root: Path) -> Iterator[tuple[str, list[str]]]:
    for source in book.sources(root):
        if source.endswith(".ipynb") and not book.is_internal(source):
            yield f"{source}, whole", downloaded(root / "nbs" / source)
            if source.startswith("guides/"):
                yield f"{source}, pasted", list(pasted(root / "nbs" / source))


def _passes(python: Path, name: str, code: list[str]) -> bool:
    start = time.perf_counter()
    printed = failure(python, code) if code else None
    outcome = f"FAILED\n{printed}" if printed is not None else "ran"
    print(f"{name} ({time.perf_counter() - start:.0f} s): {outcome}", flush=True)
    return printed is None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="an interpreter that has the wheel")
    parser.add_argument("pages", nargs="*", default=[""], help="such as guides/files")
    parser.add_argument("--only", choices=["whole", "pasted"], default="")
    options = parser.parse_args()
    work = {
        name: code
        for name, code in trials(Path.cwd())
        if name.startswith(tuple(options.pages)) and name.endswith(options.only)
    }
    passes = partial(_passes, options.python.absolute())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(passes, work, work.values()))
    if not work or not all(passed):
        sys.exit(f"{passed.count(False)} of {len(work)} trials failed.")


if __name__ == "__main__":
    main()
