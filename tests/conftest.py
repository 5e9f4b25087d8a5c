"""The command, and real data. A fixture skips where its files are absent."""

import json
import os
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from rksh_nb.cli.commands import main
from rksh_nb.market.datasets import DataUnavailableError, load_spx_rv5, load_vix
from rksh_nb.market.downloads import data_folder

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

if (SHARED_DATA / "paper").is_dir() and not os.environ.get("RKSH_DATA_DIR"):
    os.environ["RKSH_DATA_DIR"] = str(SHARED_DATA / "paper")
os.environ.setdefault("MPLBACKEND", "Agg")


def _load_or_skip(loader, name):
    if not (data_folder() / name).exists():
        pytest.skip(f"{name} is not in the cache, and tests do not download it")
    try:
        return loader()
    except DataUnavailableError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def vix():
    """The VIX over the paper's span."""
    return _load_or_skip(load_vix, "vix-daily.csv")


@pytest.fixture(scope="session")
def rv5():
    """The S&P 500's realized variance over the paper's span."""
    return _load_or_skip(load_spx_rv5, "rv5.rda")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of third-party files that sits beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("../shared/data is absent: its third-party files are not committed")
    return SHARED_DATA


class Command:
    """`rksh`, run in this process."""

    def __call__(self, *arguments, status=0):
        result = CliRunner().invoke(
            main, list(map(str, arguments)), catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        assert status or result.stderr == ""
        return result

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout, parse_constant=pytest.fail)

    def summary(self, *arguments):
        """What is printed, by label."""
        printed = self(*arguments).stdout
        return dict(re.findall(r"^(\S.*?)  +(.*)$", printed, re.MULTILINE))

    def lines(self, command, *arguments):
        """The same, with all the details of an analysis."""
        return self.summary(
            command, *arguments, *["--details"] * (command == "analyze")
        )


@pytest.fixture
def rksh(tmp_path, monkeypatch):
    """The command, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    return Command()
