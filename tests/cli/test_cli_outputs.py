"""What the commands write: files, the report, and the terminal."""

import csv
import os
import re
import shutil
import socket
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import rksh_nb as rk
from rksh_nb.cli import writing
from rksh_nb.cli.commands import main
from rksh_nb.market import datasets, downloads

FAST = ("--simulations", 0)
AWKWARD = '=1+1 <b>$\\x_$ "&" 波'
COMMAND = [sys.executable, "-c", "from rksh_nb.cli.commands import main; main()"]


@pytest.fixture
def data(rksh):
    columns = {
        name: rk.fbm(400, 0.2, rng=i) for i, name in enumerate(["plain", AWKWARD])
    }
    days = pd.bdate_range("2020", periods=400, name="Date")
    np.exp(pd.DataFrame(columns, days)).to_csv("data.csv")
    return ("analyze", "data.csv", "--kind", "volatility", "--scale", 10)


@pytest.mark.parametrize("alias", [None, os.symlink, os.link])
@pytest.mark.parametrize("flag", ["--csv", "--report"])
def test_the_input_is_never_replaced(rksh, data, flag, alias):
    before = Path("data.csv").read_bytes()
    if alias:
        alias("data.csv", "alias.csv")
    result = rksh(
        *data, flag, "alias.csv" if alias else "./data.csv", "--force", status=1
    )
    assert "input file" in result.stderr and Path("data.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--csv", "mine.txt"], "--force"),
        (["--csv", "no/out.csv"], "does not exist"),
        (["--csv", "."], "not an ordinary file"),
        (["--csv", "out", "--report", "./out"], "both name"),
    ],
)
def test_outputs_are_checked_before_the_file_is_read(rksh, options, message):
    Path("mine.txt").write_text("mine")
    Path("empty.csv").touch()
    assert message in rksh("analyze", "empty.csv", *options, status=1).stderr
    assert sorted(os.listdir()) == ["empty.csv", "mine.txt"]


def test_a_failed_write_keeps_the_old_file_whole(rksh, data, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    with monkeypatch.context() as patched:
        patched.setattr(writing.os, "fsync", full)
        assert (
            "No space"
            in rksh(*data, *FAST, "--csv", "out.csv", "--force", status=1).stderr
        )
    assert Path("out.csv").read_text() == "old" and len(os.listdir()) == 2
    rksh(*data, *FAST, "--csv", "out.csv", "--force")
    assert Path("out.csv").read_text().startswith("series,")


def test_a_failed_replacement_names_your_file(rksh, data, monkeypatch):
    def locked(draft, target):
        raise PermissionError(13, "Permission denied", str(draft), None, str(target))

    Path("out.csv").write_text("old")
    monkeypatch.setattr(writing.os, "replace", locked)
    result = rksh(*data, *FAST, "--csv", "out.csv", "--force", status=1)
    assert result.stderr == "Error: out.csv: Not written (Permission denied).\n"
    assert sorted(os.listdir()) == ["data.csv", "out.csv"]


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize(
    "options", [[], ["--column", 2], ["--column", 2, "--window", 300]]
)
def test_names_stay_text_in_figures(rksh, data, options):
    import matplotlib as mpl

    with mpl.rc_context(
        {"svg.fonttype": "none"}
    ):  # so that the labels can be read back
        rksh(*data, *FAST, *options, "--figure", "out.svg")
    assert "$\\x_$" in "".join(Page(Path("out.svg").read_text(encoding="utf-8")).text)


def test_names_stay_text_in_a_spreadsheet(rksh, data):
    rksh(*data, *FAST, "--csv", "out.csv")
    with open("out.csv", encoding="utf-8", newline="") as file:
        assert [row[0] for row in csv.reader(file)] == [
            "series",
            "plain",
            f"'{AWKWARD}",
        ]


def test_a_terminal_that_lacks_a_names_letters(data):
    result = CliRunner(charset="cp1252").invoke(main, list(map(str, (*data, *FAST))))
    assert result.exit_code == 0 and "\\u6ce2" in result.stdout


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text, self.links = [], [], []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.text.append(text)


@pytest.fixture
def report(rksh, data):
    options = ("--column", 2, "--window", 200, "--simulations", 19, "--seed", 77)
    return rksh.lines(*data, *options, "--report", "out.html"), Path(
        "out.html"
    ).resolve()


def test_the_report_is_self_contained_and_complete(report):
    lines, path = report
    page = Page(path.read_text(encoding="utf-8"))
    text = " ".join(page.text)
    assert not {"b", "script", "link"} & set(page.tags) and AWKWARD in text
    assert page.links and all(link.startswith("data:image/png") for link in page.links)
    expected = [
        lines["H"],
        "Parameters",
        "Rough or ordinary?",
        "H through time",
        "H by scale",
        "seed 77",
        "window 200",
        rk.__version__,
    ]
    assert [phrase for phrase in expected if phrase not in text] == []
    assert str(path.parent) not in text


def test_a_browser_draws_the_report(report, tmp_path):
    from matplotlib.image import imread

    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1000,2400",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    shot = tmp_path / "shot.png"
    command = [browser, *flags, f"--screenshot={shot}", report[1].as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    band = (
        np.array([179, 221, 245]) / 255
    )  # the intervals' colour, which only the figures have
    assert (np.abs(imread(shot)[..., :3] - band).max(axis=-1) < 0.02).sum() > 5000


@pytest.mark.parametrize(
    "arguments", [["--help"], ["analyze", "--help"], ["--version"]]
)
def test_help_does_not_import_the_numerical_stack(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\|\s+(\w+)", done.stderr))
    assert "click" in imported and not imported & {
        "numpy",
        "pandas",
        "numba",
        "matplotlib",
    }


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_goes_to_stderr_on_a_terminal_only(
    data, monkeypatch, capsys, terminal
):
    monkeypatch.delenv("RKSH_PROGRESS", raising=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    rk.analyze("data.csv", simulations=0)
    printed = capsys.readouterr()
    assert printed.out == "" and ("Reading data.csv" in printed.err) == terminal
    assert terminal or printed.err == ""


def test_the_demo_needs_no_network_and_keeps_your_file(rksh, monkeypatch):
    monkeypatch.setattr(
        socket.socket, "connect", lambda *_: pytest.fail("used the network")
    )
    monkeypatch.setenv("RKSH_DATA_DIR", "nowhere")
    Path("rksh-demo.png").write_text("mine")
    lines = rksh.lines("demo", "--simulations", 19)
    assert "VIX" in lines["Data"] and "arch" in lines["Data"]
    printed = rksh("demo", "--simulations", 19).stdout
    bars = rk.fit_volatility(
        rk.garman_klass(rk.load_demo_spx()), measure="range", simulations=0
    )
    vix = rk.fit_volatility(rk.load_demo_vix(), measure="index", simulations=0)
    assert re.search(rf"H +{bars.hurst:.2f} +{vix.hurst:.2f}\n", printed)
    assert "looks rough" in lines["S&P 500"] and "no sign" in lines["VIX"]
    assert len(printed.split()) <= 160
    assert Path(lines["Wrote"]).read_bytes().startswith(b"\x89PNG")
    assert Path("rksh-demo.png").read_text() == "mine"


def test_the_papers_table_and_figures(rksh, vix, rv5):
    text = rksh("paper", *FAST).stdout
    assert "0.3793" in text and "0.1379" in text and "Heber" in text
    for series, measure in ((vix, "index"), (rv5, "realized")):
        model = rk.fit_volatility(series, measure=measure, simulations=0)
        assert f"{model.hurst:.2f} over 1 to {model.scales[1]} days" in text
        thinned = rk.rolling(series, kind="volatility", step=10, simulations=0)
        ours = [float(number) for number in re.findall(r"\b0\.\d{4}\b", text)]
        ours = [number for number in ours if number not in (0.3793, 0.1379)]
        assert np.abs(np.array(ours) - thinned.frame["hurst"].mean()).min() < 0.002
    assert sorted(os.listdir()) == ["rksh-figure-4-vix.png", "rksh-figure-5-rv5.png"]


def test_the_paper_without_its_data_says_what_to_put_where(rksh, monkeypatch, tmp_path):
    monkeypatch.setenv("RKSH_DATA_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as held:  # bound but not listening, so connections are refused
        held.bind(("127.0.0.1", 0))
        source = downloads.Source(
            f"http://127.0.0.1:{held.getsockname()[1]}/file", "0" * 64
        )
        monkeypatch.setattr(
            datasets, "_SOURCES", dict.fromkeys(datasets._SOURCES, source)
        )
        result = rksh("paper", status=1)
    assert result.stderr.count("\n") == 1 and "RKSH_DATA_DIR" in result.stderr
    assert not list(Path().glob("*.png"))
