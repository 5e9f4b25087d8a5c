"""The loaders, against the real files and against a loopback server."""

import hashlib
import io
import os
import socket
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest

from rksh_nb.market import datasets, downloads
from rksh_nb.market.datasets import (
    DataUnavailableError,
    load_minute_bars,
    load_oxford_man,
    load_oxford_man_returns,
    load_spx_rv5,
    load_vix,
    paper_series,
)

MADE_UP = b"DATE,OPEN,HIGH,LOW,CLOSE\n1999-12-31,1,1,1,11.5\n2000-01-03,1,1,1,12.5\n"


def point_at(monkeypatch, port, body=MADE_UP):
    digest = hashlib.sha256(body).hexdigest()
    for name in list(datasets._SOURCES):
        source = downloads.Source(f"http://127.0.0.1:{port}/{name}", digest)
        monkeypatch.setitem(datasets._SOURCES, name, source)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RKSH_DATA_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def server(monkeypatch, cache):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests.append(self.path)
            busy = len(self.server.requests) <= self.server.busy
            self.send_response(503 if busy else self.server.status)
            self.end_headers()
            self.wfile.write(self.server.body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.status, running.body = [], 200, MADE_UP
        running.busy = 0
        monkeypatch.setattr(downloads, "_BACKOFF_SECONDS", 0)
        point_at(monkeypatch, running.server_port)
        threading.Thread(
            target=running.serve_forever, args=(0.01,), daemon=True
        ).start()
        yield running
        running.shutdown()


@pytest.fixture
def offline(monkeypatch, cache):
    with socket.socket() as held:  # bound but not listening, so connections are refused
        held.bind(("127.0.0.1", 0))
        point_at(monkeypatch, held.getsockname()[1])
        yield


def test_downloads_once_then_reads_the_cache(server, cache):
    assert load_vix().tolist() == [12.5]
    assert load_vix(start=None).tolist() == [11.5, 12.5]
    assert server.requests == ["/vix-daily.csv"]
    assert (cache / "vix-daily.csv").read_bytes() == MADE_UP


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [(200, b"a login page", "different file"), (404, b"", "HTTP status 404")],
)
def test_a_bad_download_leaves_nothing_behind(server, cache, status, body, cause):
    server.status, server.body = status, body
    with pytest.raises(DataUnavailableError, match=cause):
        load_vix()
    assert not any(cache.glob("*"))
    assert len(server.requests) == 1


def test_a_busy_server_is_asked_again(server):
    server.busy = 2
    assert load_vix().tolist() == [12.5]
    assert len(server.requests) == 3


def test_a_server_that_stays_busy_is_reported_with_its_status(server, cache):
    server.busy = 100
    with pytest.raises(DataUnavailableError, match="HTTP status 503"):
        load_vix()
    assert len(server.requests) == 4
    assert not any(cache.glob("*"))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no umask")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)])
def test_the_umask_decides_who_can_read_a_download(server, cache, umask, mode):
    before = os.umask(umask)
    try:
        load_vix()
    finally:
        os.umask(before)
    assert [path.stat().st_mode & 0o777 for path in cache.iterdir()] == [mode]


def test_a_file_with_the_wrong_hash_is_left_alone(server, cache):
    cache.mkdir()
    (cache / "vix-daily.csv").write_text("my own file")
    with pytest.raises(DataUnavailableError, match="Move it aside"):
        load_vix()
    assert (cache / "vix-daily.csv").read_text() == "my own file"
    assert server.requests == []


def test_a_filled_read_only_folder_is_only_read(offline, cache):
    cache.mkdir()
    (cache / "vix-daily.csv").write_bytes(MADE_UP)
    cache.chmod(0o555)
    before = cache.stat().st_mtime_ns
    assert load_vix().tolist() == [12.5]
    assert cache.stat().st_mtime_ns == before


def test_a_cache_that_cannot_be_made_is_reported(server, cache):
    cache.write_text("a file, not a folder")
    with pytest.raises(DataUnavailableError, match="cannot be written"):
        load_vix()


@pytest.mark.parametrize(
    ("loader", "name"),
    [
        (load_vix, "vix-daily.csv"),
        (load_spx_rv5, "rv5.rda"),
        (load_oxford_man, "OxfordRV20220628.rData"),
        (load_oxford_man_returns, "mdsv/sp500.rda"),
        (load_minute_bars, "HISTDATA_COM_ASCII_SPXUSD_M12018.zip"),
    ],
)
def test_offline_says_which_file_to_put_where(offline, cache, loader, name):
    with pytest.raises(DataUnavailableError) as caught:
        loader()
    assert f"Save {datasets._SOURCES[name].url} as {cache / name}" in str(caught.value)


def test_notebooks_are_told_why_they_get_nothing(offline, capsys):
    assert paper_series() == {}
    assert "skipped. vix-daily.csv is not in" in capsys.readouterr().out


def test_the_papers_spans(vix, rv5):
    assert (len(vix), len(rv5)) == (6493, 4641)
    assert vix.index[[0, -1]].tolist() == [
        pd.Timestamp("2000-01-03"),
        pd.Timestamp("2025-09-17"),
    ]
    assert rv5.index[[0, -1]].tolist() == [
        pd.Timestamp("2000-01-03"),
        pd.Timestamp("2018-06-27"),
    ]
    # A slip of time zone would move Mondays to Sundays.
    assert (rv5.index.day_of_week < 5).all()
    assert len(load_spx_rv5(end=None)) == 5079


def test_the_demo_series_is_the_same_index(vix):
    demo = datasets.load_demo_vix()
    assert (demo - vix).dropna().abs().median() == 0
    assert len(demo.index.difference(vix.index)) == 0


def test_the_31_indices_keep_their_dates(rv5):
    if not (downloads.data_folder() / "OxfordRV20220628.rData").exists():
        pytest.skip("The 31 indices are not in the cache, and tests do not download")
    table = load_oxford_man()
    assert table.shape[1] == 31
    assert table.index.equals(table.index.normalize().unique().sort_values())
    assert table.index[-1] == pd.Timestamp("2022-06-28")
    assert table[".SPX"].count() == 5635
    assert (table <= 0).sum().loc[lambda n: n > 0].to_dict() == {".DJI": 2, ".KS11": 2}
    assert len(rv5.index.difference(table[".SPX"].dropna().index)) < 5


def needs(name):
    if not (downloads.data_folder() / name).exists():
        pytest.skip(f"{name} is not in the cache, and tests do not download")


def test_minute_bars_are_downloaded_and_put_on_new_yorks_clock(server, monkeypatch):
    rows = ["20190308 093000", "20190311 083000", "20190311 083000", "20190401 093000"]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("bars.csv", "".join(f"{row};2;4;1;3;0\n" for row in rows))
    server.body = packed.getvalue()
    point_at(monkeypatch, server.server_port, server.body)
    monkeypatch.delitem(datasets._CLOCKS, 2018)
    bars = load_minute_bars("EURUSD")
    assert server.requests == ["/HISTDATA_COM_ASCII_EURUSD_M12019.zip"]
    assert bars.index.strftime("%H:%M").tolist() == ["09:30"] * 3
    assert bars.iloc[0].to_dict() == {"open": 2, "high": 4, "low": 1, "close": 3}


def test_a_file_of_returns_is_downloaded_into_its_own_folder(server, cache):
    assert datasets._fetch("mdsv/dax.rda") == cache / "mdsv" / "dax.rda"
    assert (cache / "mdsv" / "dax.rda").read_bytes() == MADE_UP


@pytest.mark.parametrize("loader", [load_oxford_man_returns, load_minute_bars])
def test_an_unknown_name_is_told_the_known_ones(offline, loader):
    with pytest.raises(ValueError, match="SPX"):
        loader("../vix")


def test_every_week_of_the_euro_ends_at_five_in_new_york():
    needs("HISTDATA_COM_ASCII_EURUSD_M12019.zip")
    times = load_minute_bars("EURUSD").index
    assert times.is_unique and times.is_monotonic_increasing
    last_of_week = times[:-1][np.diff(times) > pd.Timedelta("36h")]
    assert len(last_of_week) == 104 and set(last_of_week.hour) == {16}


def test_returns_and_rv5_agree_with_other_copies(rv5):
    needs("mdsv/sp500.rda")
    table = load_oxford_man_returns()
    assert (table["rv5"] / rv5).median() == pytest.approx(1, abs=1e-6)
    gaps = table["return"] - np.log(datasets.load_demo_spx()["close"]).diff()
    assert (gaps - gaps.median()).abs().median() < 2e-4


def test_the_demos_data_are_read_without_importing_arch():
    code = (
        "import sys; from rksh_nb.market.datasets import *;"
        "print(len(load_demo_vix()), load_demo_spx().shape, 'arch' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert said.stdout == "1259 (5031, 5) False\n"
