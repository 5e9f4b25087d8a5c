"""Real data for the tests. Each fixture skips, with the reason, where its files are absent."""

import os
from pathlib import Path

import pytest

from rksh_nb.support.datasets import DataUnavailableError, load_spx_rv5, load_vix

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

if (SHARED_DATA / "paper").is_dir() and not os.environ.get("RKSH_DATA_DIR"):
    os.environ["RKSH_DATA_DIR"] = str(SHARED_DATA / "paper")
os.environ.setdefault("MPLBACKEND", "Agg")


def _load_or_skip(loader):
    try:
        return loader()
    except DataUnavailableError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def vix():
    """The VIX over the paper's span."""
    return _load_or_skip(load_vix)


@pytest.fixture(scope="session")
def rv5():
    """The S&P 500's realized variance over the paper's span."""
    return _load_or_skip(load_spx_rv5)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of third-party files that sits beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("../shared/data is absent: it holds third-party files that are not committed")
    return SHARED_DATA
