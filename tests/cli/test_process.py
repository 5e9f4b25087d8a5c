"""The command in a process of its own: what it imports, and Ctrl-C."""

import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk

# It says when the work has begun, and hears Ctrl-C even if the test runner does not.
COMMAND = """
import signal, sys
from rksh_nb.cli.commands import main
from rksh_nb.ks_estimator import RandomizedKS

def announced(self, paths, seed, fit_paths=RandomizedKS.fit_paths):
    print("working", flush=True)
    return fit_paths(self, paths, seed)

RandomizedKS.fit_paths = announced
signal.signal(signal.SIGINT, signal.default_int_handler)
main(sys.argv[1:])
"""


@pytest.fixture
def file(tmp_path):
    paths = np.exp(0.05 * rk.fgn(3000, 0.2, size=40, rng=0).cumsum(axis=1))
    days = pd.bdate_range("2001", periods=3000, name="Date")
    pd.DataFrame(paths.T, days).add_prefix("s").to_csv(tmp_path / "data.csv")
    return str(tmp_path / "data.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C would reach pytest too")
@pytest.mark.parametrize(
    "options",
    [
        ["--column", "s0", "--optimizer", "grid"],
        ["--panel", "--simulations", "9999"],
    ],
    ids=["grid", "panel"],
)
def test_ctrl_c_stops_the_run(file, options):
    options = [*options, "--kind", "volatility", "--workers", "2"]
    command = [sys.executable, "-c", COMMAND, "analyze", file, *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            assert process.stdout.readline().startswith("working")
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            # Either run takes minutes. benchmarks/command.py times the stop.
            _, errors = process.communicate(timeout=20)
        finally:
            process.kill()
    assert process.returncode == 1 and errors.strip() == "Aborted!"


def test_text_alone_needs_no_matplotlib(file):
    script = (
        "import sys; from rksh_nb.cli.commands import main; "
        "main(sys.argv[1:], standalone_mode=False); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    options = ["--column", "s0", "--kind", "volatility", "--step", "500"]
    command = [sys.executable, "-c", script, "analyze", file, *options]
    done = subprocess.run([*command, "--simulations", "19"], capture_output=True)
    assert done.returncode == 0 and b"Rivals" in done.stdout
