"""The command on each file that is easy to misread, and the advice that it prints."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import rksh_nb as rk
from rksh_nb.cli.commands import main
from rksh_nb.market.simulated import LogOU, Market

CASES = Path(__file__).parents[1] / "cases"
FILES = sorted(path for path in CASES.glob("*") if path.suffix not in ("", ".md"))
FAST = ("--simulations", 0)
FEW = ("--simulations", 19)


def said(found):
    """Every remark in a JSON record, as one text."""
    warnings = [warning["message"] for warning in found["warnings"]]
    remarks = [*found["read"]["notes"], found["series"]["description"], *found["notes"]]
    return " ".join(remarks + warnings)


def categories(found):
    return {warning["category"] for warning in found["warnings"]}


@pytest.mark.parametrize(
    ("file", "options", "hurst", "remark"),
    [
        ("VIX6M_History.csv", ["--start", "2031-06-10"], 0.526, "a volatility"),
        ("VXEEM_History.csv", [], 0.531, "a volatility"),
        ("realized_kernel_negatives.csv", [], 0.278, "3 values"),
        ("RV_table.csv", [], 0.066, "a volatility"),
        ("mt4_weekend_stubs.csv", [], 0.140, "weekend stubs"),
        ("logged_index.csv", [], 0.419, "--kind path"),
    ],
)
def test_a_volatility_is_taken_as_one(rksh, file, options, hurst, remark):
    found = rksh.json("analyze", CASES / file, *options, *FAST)
    assert found["series"]["subject"] == "volatility"
    assert found["hurst"] == pytest.approx(hurst, abs=0.001)
    assert remark in said(found)
    assert "KindWarning" not in categories(found) and "increments" not in said(found)


@pytest.mark.parametrize(
    ("file", "answer"),
    [
        ("move.csv", "no sign of roughness|cannot tell"),
        ("RVI_monthly.csv", "too short for the volatility model"),
    ],
)
def test_the_users_word_gets_an_answer(rksh, file, answer):
    lines = rksh.lines("analyze", CASES / file, "--kind", "volatility", *FEW)
    assert re.search(answer, lines["Answer"])
    assert "Warning" not in lines and "--kind price" not in " ".join(lines.values())


@pytest.mark.parametrize(
    ("file", "warning"),
    [
        ("four_cycles.csv", "a cycle of about 50 steps"),
        ("option_volume.csv", "a volume, not a volatility"),
        ("mislabelled_high_low.csv", "high is below the low"),
        ("move.csv", "--kind volatility"),
    ],
)
def test_there_is_no_verdict_on_what_may_not_be_a_volatility(rksh, file, warning):
    found = rksh.json("analyze", CASES / file, *FEW)
    assert warning in " ".join(each["message"] for each in found["warnings"])
    assert (found["rough"], found["model"], found["series"]["proxy"]) == (None,) * 3


def test_bad_prints_are_left_out_unless_you_keep_them(rksh):
    cleaned = rksh.json("analyze", CASES / "bad_ticks.csv", *FAST)
    kept = rksh.json("analyze", CASES / "bad_ticks.csv", "--keep-spikes", *FAST)
    assert "reverts at once" in said(cleaned) and "--keep-spikes" in said(cleaned)
    assert "reverts at once" not in said(kept)
    assert abs(cleaned["hurst"] - 0.631) < abs(kept["hurst"] - 0.631) / 2


def test_heavy_tails_get_the_resampled_null_unasked(rksh):
    file = CASES / "fat_tailed_walk.csv"
    found = rksh.json("analyze", file, "--simulations", 39)
    gaussian = rksh.json("analyze", file, "--simulations", 39, "--null", "simulated")
    assert found["settings"]["null"] == "resampled" and "heavy tails" in said(found)
    assert gaussian["settings"]["null"] == "simulated"
    assert "--null resampled" in said(gaussian) and found["lower"] < gaussian["lower"]


def test_a_heavy_tailed_walk_is_not_rejected_as_a_walk(rksh):
    # The KS estimate on this file is so high that even its resampled interval misses.
    arguments = ("analyze", CASES / "fat_tailed_walk.csv")
    second = rksh.json(*arguments)["moment_scaling"]
    assert second["lower"] <= 0.5 <= second["upper"]
    assert rksh.lines(*arguments)["Random walk?"].startswith("Not rejected")


@pytest.mark.parametrize(
    ("file", "column", "remark"),
    [
        ("histdata_m1.csv", "Close", ""),
        ("oxfordman_long_names.csv", "Realized Variance (5-minute)", ""),
        ("moex_candles.txt", "close", "'begin'"),
        ("strict_ooxml.xlsx", None, ""),
        ("dvol.json", None, ""),
        ("vix.xls", None, ""),
        ("vix.rds", None, ""),
        ("vix.mat", None, ""),
    ],
)
def test_the_file_needs_no_option(rksh, file, column, remark):
    found = rksh.json("analyze", CASES / file, *FAST)
    assert found["analysis"] == "series" and found["read"]["length"] == 200
    assert column in (None, found["read"]["column"]) and remark in said(found)


@pytest.mark.parametrize(
    ("file", "options", "causes"),
    [
        (
            "adjusted_close_raw_range.csv",
            ["--proxy", "garman-klass"],
            ["198 bars", "outside the high and low"],
        ),
        ("forecasts_two_keys.parquet", [], ["dates are repeated", "key columns"]),
    ],
)
def test_the_true_cause_is_named(rksh, file, options, causes):
    arguments = ["analyze", CASES / file, *options, *FAST]
    output = CliRunner().invoke(main, list(map(str, arguments))).output
    assert [cause for cause in causes if cause not in output] == []
    assert "constant" not in output and "longer series" not in output


def test_every_case_has_a_test():
    source = Path(__file__).read_text(encoding="utf-8")
    assert [file.name for file in FILES if f'"{file.name}"' not in source] == []


FLAGS = {
    flag: option
    for option in main.commands["analyze"].params
    for flag in option.opts + option.secondary_opts
}
ADVICE = re.compile(r'(--[a-z-]+)(?: ("[^"]*"|[\w:/+-]+))?')


def remedies(output):
    """Each option that `output` spells out in full, as arguments."""
    found = []
    for flag, value in ADVICE.findall(output):
        option = FLAGS[flag]
        choices = getattr(option.type, "choices", None)
        if option.is_flag:
            found.append((flag,))
        elif value.isdigit() or value.startswith('"') or value in (choices or ()):
            found.append((flag, *shlex.split(value)))
    return list(dict.fromkeys(found))


def output_of(*arguments):
    result = CliRunner().invoke(main, list(map(str, ("analyze", *arguments, *FAST))))
    assert "Unexpected" not in result.output and result.exit_code in (0, 1)
    return result


@pytest.mark.parametrize("file", FILES, ids=lambda x: x.name)
def test_every_remedy_for_a_case_is_a_flag_that_gives_an_answer(rksh, file):
    output = output_of(file).output
    assert not re.search(r"\w=[\w'\"]|KS\(", output)
    for remedy in remedies(output):
        if remedy[0] in ("--noise", "--averaged") and "on at least 100" in output:
            continue  # it says that it needs a longer series
        assert output_of(file, *remedy).exit_code == 0, remedy


def dated(values, name):
    days = pd.bdate_range("2001", periods=len(values), name="Date")
    return pd.Series(np.asarray(values), days, name=name)


def index(length=300):
    return dated(20 * np.exp(0.05 * rk.fgn(length, 0.3, rng=0).cumsum()), "VIX")


# Data with H = 0.3, the options that go wrong on them, and the remedy to be printed.
MISTAKES = {
    "returns as a path": (
        np.log(index()).diff().rename("x"),
        ["--kind", "path"],
        ("--kind", "increments"),
    ),
    "logs as a volatility": (
        np.log(index() / 20).rename("x"),
        ["--kind", "volatility"],
        ("--kind", "log-volatility"),
    ),
    "a repeated date": (
        pd.concat([index(), index().iloc[[7]] + 1]),
        [],
        ("--duplicates", "first"),
    ),
    "a trend": (
        (np.log(index()) + np.arange(300) / 20).rename("x"),
        ["--kind", "path"],
        ("--drift",),
    ),
    "too long a scale": (index(), ["--scale", 200], ("--scale", "30")),
    "a proxy without bars": (
        index().rename("Close"),
        ["--proxy", "parkinson"],
        ("--proxy", "none"),
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_following_the_remedy_gives_the_true_h(rksh, mistake):
    series, options, remedy = MISTAKES[mistake]
    series.to_csv("data.csv")
    assert remedy in remedies(output_of("data.csv", *options).output)
    found = rksh.json("analyze", "data.csv", *options, *remedy, "--simulations", 39)
    assert abs(found["hurst"] - 0.3) < 2.5 * found["stderr"]
    assert " ".join(remedy) not in " ".join(w["message"] for w in found["warnings"])


def test_the_remedy_for_an_adjusted_close_gives_the_true_range(rksh):
    bars = Market(LogOU()).simulate(300, rng=0)[["open", "high", "low", "close"]]
    bars.assign(close=bars["close"] / 2).to_csv("data.csv")
    output = output_of("data.csv", "--proxy", "garman-klass").output
    assert remedies(output) == [("--proxy", "parkinson")]
    found = rksh.json("analyze", "data.csv", "--proxy", "parkinson", *FAST)
    true = rk.fit_volatility(rk.parkinson(bars), measure="range", simulations=0)
    assert found["model"]["hurst"] == pytest.approx(true.hurst, abs=1e-3)


def test_the_window_that_is_advised_answers_whether_h_changed(rksh):
    index().to_csv("data.csv")
    command = "analyze", "data.csv", "--details", *FEW
    (remedy,) = remedies(rksh.lines(*command)["Kalman test"])
    assert "p " in rksh.lines(*command, *remedy)["Kalman test"]
