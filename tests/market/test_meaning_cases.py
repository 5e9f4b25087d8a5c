"""Files that are easy to mistake, through the command, and every remedy it prints."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.market.simulated import FractionalOU, Market

CASES = Path(__file__).resolve().parents[1] / "cases"
FAST = ("--simulations", 0)


def analysed(rksh, file, *options):
    return rksh.json("analyze", file, *options, *FAST)


def warnings_of(found):
    return " ".join(warning["message"] for warning in found["warnings"])


def refusal(rksh, file, *options):
    return rksh("analyze", file, *options, *FAST, status=1).stderr


def advice(text, flag):
    """Each use of `flag` that `text` advises, as arguments."""
    pattern = rf"{flag} (\"[^\"]+\"|[\w/:-]+)" if flag != "--keep-spikes" else flag
    found = [shlex.split(match.group()) for match in re.finditer(pattern, text)]
    assert found, text
    return found


def written(data, name="data.csv"):
    data.rename_axis("Date").to_csv(name)
    return name


def hurst_of(series, kind="volatility"):
    fit = rk.estimate(series, rk.MultiscaleKS(), kind=kind, simulations=0)
    return pytest.approx(fit.hurst, abs=0.005)


@pytest.fixture(scope="module")
def days():
    return Market(FractionalOU(0.15)).simulate(300, rng=0)


@pytest.fixture(scope="module")
def prices():
    return Market(FractionalOU(0.15), session=0.27).prices(60, rng=0).rename("price")


@pytest.mark.parametrize(
    ("name", "options", "proxy", "hurst"),
    [
        ("VIX6M_History.csv", ["--start", "2031-06-10"], None, 0.53),
        ("VXEEM_History.csv", [], None, 0.53),
        ("realized_kernel_negatives.csv", [], None, 0.278),
        ("RV_table.csv", [], None, 0.066),
        ("logged_index.csv", [], None, 0.419),
        ("mt4_weekend_stubs.csv", [], "parkinson", 0.140),
    ],
)
def test_each_case_gives_its_value(rksh, name, options, proxy, hurst):
    found = analysed(rksh, CASES / name, *options)
    series = found["series"]
    assert (series["subject"], series["proxy"]) == ("volatility", proxy)
    assert found["hurst"] == pytest.approx(hurst, abs=0.006 if hurst > 0.5 else 0.001)
    assert "increments" not in warnings_of(found)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("realized_kernel_negatives.csv", "Left out 3 values"),
        ("bad_ticks.csv", "isolated spike that reverts at once"),
        ("option_volume.csv", "This is a volume"),
        ("mislabelled_high_low.csv", "183 bars whose high is below the low"),
    ],
)
def test_each_case_is_told_its_true_cause(rksh, name, words):
    assert words in warnings_of(analysed(rksh, CASES / name))


def test_counts_and_times_are_not_among_a_panels_volatilities(rksh):
    file = CASES / "oxfordman_long_names.csv"
    rows = analysed(rksh, file, "--panel")["panel"]
    taken = {row["series"]: row["taken_as"] for row in rows}
    assert taken["Realized Kernel"] == "volatility"
    helpers = {
        "Number of Transactions": "a count",
        "Opening Time (Local in Seconds)": "a time of day",
    }
    for name, nature in helpers.items():
        assert taken.get(name) != "volatility"
        assert f"This is {nature}" in warnings_of(
            analysed(rksh, file, "--column", name)
        )


@pytest.mark.parametrize("name", ["move.csv", "RVI_monthly.csv"])
def test_a_guess_names_the_options_and_either_settles_it(rksh, name):
    guess = analysed(rksh, CASES / name)
    assert guess["series"]["certainty"] == "weak" and guess["model"] is None
    for _, kind in advice(warnings_of(guess), "--kind"):
        told = analysed(rksh, CASES / name, "--kind", kind)
        assert told["series"]["subject"] == kind
        assert told["hurst"] == pytest.approx(guess["hurst"], abs=0.005)
        assert kind == "price" or not told["warnings"]


def test_the_users_word_gets_an_answer(rksh):
    options = ("--kind", "volatility", "--simulations", 19)
    found = rksh.json("analyze", CASES / "move.csv", *options)
    # It is a random walk in logs: tested, and not called rough.
    assert found["rough_pvalue"] > 0.05 and not found["rough"]
    assert not found["warnings"]


def test_an_index_in_logs_gives_the_same_as_a_path(rksh):
    found = analysed(rksh, CASES / "logged_index.csv")
    assert "--kind path" in found["series"]["description"]
    as_path = analysed(rksh, CASES / "logged_index.csv", "--kind", "path")
    assert as_path["hurst"] == found["hurst"]


def test_values_that_may_be_logs_are_a_guess_with_three_ways_out(rksh):
    logs = rk.read_series(CASES / "logged_index.csv").rename("volatility")
    remedies = advice(warnings_of(analysed(rksh, written(logs))), "--kind")
    found = {kind: analysed(rksh, "data.csv", flag, kind) for flag, kind in remedies}
    assert found["log-volatility"]["hurst"] == hurst_of(logs, "path")
    assert found["volatility"]["hurst"] == hurst_of(logs)
    assert found["price"]["series"]["subject"] == "price"


def test_logs_passed_as_a_volatility_are_led_to_the_right_kind(rksh, days):
    file = written(np.log(days["realized"]).rename("x"))
    remedy = advice(refusal(rksh, file, "--kind", "volatility"), "--kind")[0]
    found = analysed(rksh, file, *remedy)
    assert found["series"]["subject"] == "volatility"
    assert found["hurst"] == hurst_of(days["realized"])


def test_levels_passed_as_logs_are_led_to_the_right_kind(rksh, days):
    file = written(1e8 * days["realized"])
    remedy = advice(refusal(rksh, file, "--kind", "log-volatility"), "--kind")[0]
    assert analysed(rksh, file, *remedy)["hurst"] == hurst_of(days["realized"])


def test_returns_are_told_how_to_ask_for_their_sum(rksh, days):
    returns = np.log(days["close"]).diff().dropna().rename("x")
    remedy = advice(warnings_of(analysed(rksh, written(returns))), "--kind")[0]
    found = analysed(rksh, "data.csv", *remedy)
    assert found["hurst"] == hurst_of(returns, "increments") and not found["warnings"]


def test_an_adjusted_close_is_led_to_a_proxy_that_works(rksh):
    file = CASES / "adjusted_close_raw_range.csv"
    message = refusal(rksh, file, "--proxy", "garman-klass")
    assert "198 bars whose open or close lies outside the high and low" in message
    found = analysed(rksh, file, *advice(message, "--proxy")[0])
    assert found["hurst"] == hurst_of(rk.parkinson(rk.read_table(file)))


def test_a_mended_header_gives_a_volatility(rksh):
    rows = (CASES / "mislabelled_high_low.csv").read_text().splitlines()
    Path("mended.csv").write_text("\n".join(["Date,Open,High,Low,Close", *rows[1:]]))
    found = analysed(rksh, "mended.csv")
    assert (found["series"]["proxy"], found["series"]["length"]) == ("parkinson", 200)


@pytest.mark.parametrize(
    ("columns", "proxy", "works"),
    [
        (["close"], "parkinson", None),
        (["high", "low", "close"], "garman-klass", "parkinson"),
        (["high", "low", "close"], "realized", "parkinson"),
        (None, "parkinson", "realized"),
    ],
)
def test_a_proxy_that_cannot_be_built_names_one_that_can(
    rksh, days, prices, columns, proxy, works
):
    file = written(days[columns] if columns else prices)
    remedy = advice(refusal(rksh, file, "--proxy", proxy), "--proxy")[-1]
    assert analysed(rksh, file, *remedy)["series"]["proxy"] == works


def test_spikes_can_be_kept(rksh):
    file = CASES / "bad_ticks.csv"
    remedy = advice(warnings_of(analysed(rksh, file)), "--keep-spikes")[0]
    kept = analysed(rksh, file, *remedy)
    logs = np.log(rk.read_series(file))
    squares = logs.groupby(logs.index.normalize()).diff() ** 2
    assert kept["hurst"] == hurst_of(squares.groupby(logs.index.normalize()).sum())
    assert "spike" not in warnings_of(kept)


def test_a_file_in_utc_is_asked_for_its_zone(rksh, prices):
    in_utc = prices.tz_localize("America/New_York").tz_convert(None)
    hours = ("--session", "10:00-15:00", "--timezone", "America/New_York")
    remedy = advice(refusal(rksh, written(in_utc), *hours), "--data-timezone")[0]
    midday = rk.realized_variance(prices.between_time("10:00", "15:00"))
    assert analysed(rksh, "data.csv", *hours, *remedy)["hurst"] == hurst_of(midday)
    local = analysed(rksh, written(prices), *hours[:2])
    assert local["hurst"] == hurst_of(midday)


def test_analyze_starts_each_day_from_its_open(prices):
    bars = prices.resample("15min").ohlc().dropna()
    first = ~bars.index.normalize().duplicated()
    starts = bars["close"].shift().mask(first, bars["open"])
    squares = np.log(bars["close"] / starts) ** 2
    expected = squares.groupby(bars.index.normalize()).sum()
    np.testing.assert_allclose(rk.analyze(bars, simulations=0).series, expected)


def test_hours_are_refused_for_daily_bars(rksh, days):
    file = written(days[["high", "low", "close"]])
    assert "Leave out --session" in refusal(rksh, file, "--session", "09:30-16:00")
    assert analysed(rksh, file)["series"]["proxy"] == "parkinson"


def test_python_is_never_told_of_flags():
    for name in ("move.csv", "bad_ticks.csv", "option_volume.csv", "logged_index.csv"):
        assert "--" not in str(rk.analyze(CASES / name, simulations=0))


def test_a_series_from_python_needs_no_dates_or_name(days):
    found = rk.analyze(pd.Series(days["realized"].to_numpy()), simulations=0).to_dict()
    assert found["series"]["measure"] == "realized"
