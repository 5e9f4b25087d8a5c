"""`rksh forecast`, against the library called directly and markets of known risk."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rksh_nb as rk

BARS = ["open", "high", "low", "close"]
QUICK = "--no-backtest"


@pytest.fixture(scope="module")
def market():
    return rk.simulate_market("fou", 800, hurst=0.15, rng=0).rename_axis("Date")


@pytest.fixture(scope="module")
def steady():
    """Bars with a volatility of 1% in each session, and 1% more in each night."""
    days = rk.simulate_market(lambda shocks, dt, rng: np.ones(len(shocks)), 2000, rng=1)
    nights = np.random.default_rng(2).normal(0, 0.01, len(days)).cumsum()
    return days[BARS].mul(np.exp(nights), axis=0)


def test_every_output_holds_the_librarys_numbers(rksh, market):
    market[BARS].to_csv("bars.csv")
    files = ["--csv", "out.csv", "--figure", "out.png", "--report", "out.html"]
    options = "--horizon", 10, "--proxy", "parkinson"
    found = rksh.json("forecast", "bars.csv", *options, *files)
    bars = rk.read_table("bars.csv")
    given = {"measure": "range", "returns": np.log(bars["close"]).diff()}
    model = rk.fit_volatility(rk.parkinson(bars), simulations=0, **given)
    table = pd.read_csv("out.csv", index_col="date", parse_dates=True)
    for expected in (model.forecast(10), model.risk(10)):
        np.testing.assert_allclose(table[expected.columns], expected)
        assert table.index.tolist() == expected.index.tolist()
    assert [row["forecast"] for row in found["forecast"]] == pytest.approx(
        table["forecast"].tolist()
    )
    assert found["answer"]["volatility"] == pytest.approx(table["volatility"].iloc[-1])
    tested = rk.backtest(rk.parkinson(bars), horizons=(1, 5, 10), **given)
    scores = found["backtest"]["scores"]
    assert [row["mse"] for row in scores] == pytest.approx(
        tested.scores["mse"].tolist()
    )
    assert list(found["backtest"]["verdicts"].values()) == [*tested.verdicts.values()]
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert "Against log-HAR" in Path("out.html").read_text(encoding="utf-8")
    again = rk.forecast("bars.csv", horizon=10, proxy="parkinson", backtest=False)
    assert again.answer.to_dict() == found["answer"]


def test_the_answer_includes_the_night_and_comes_first(rksh, steady):
    steady.to_csv("bars.csv")
    answer = rksh.json("forecast", "bars.csv", QUICK)["answer"]
    day = 0.01 * np.sqrt(2)
    # The scale rests on about 400 squared returns: a standard error of 3.5%.
    assert answer["volatility"] == pytest.approx(day * np.sqrt(261), rel=0.11)
    assert answer["value_at_risk"] == pytest.approx(
        day * stats.norm.ppf(0.99), rel=0.15
    )
    assert answer["lower"] < answer["volatility"] < answer["upper"]
    assert answer["value_at_risk"] < answer["expected_shortfall"]
    lines = rksh("forecast", "bars.csv", QUICK).stdout.splitlines()
    assert f"{answer['volatility']:.1%} a year, close to close" in lines[0]
    assert len(lines) <= 8 and not any(line.startswith("Backtest") for line in lines)


def test_the_fan_is_in_per_cent_a_year(steady):
    found = rk.forecast(steady, backtest=False)
    ax = found.figure().axes[0]
    centre = np.asarray(ax.get_lines()[1].get_ydata())
    assert "% a year" in ax.get_ylabel()
    assert np.sqrt(np.mean(centre**2)) == pytest.approx(100 * found.answer.volatility)


@pytest.mark.parametrize("column", ["close", "return", "return in per cent"])
def test_closes_or_returns_alone_get_a_forecast_and_no_h(rksh, steady, column):
    returns = np.log(steady["close"]).diff().rename("return")
    columns = {"close": steady["close"], "return": returns}
    columns.get(column, 100 * returns).iloc[-500:].to_csv("data.csv")
    found = rksh.json("forecast", "data.csv", "--figure", "out.png")
    # An exponential average rests on about 32 returns: a standard error of 12%.
    assert found["answer"]["volatility"] == pytest.approx(np.sqrt(261 * 2e-4), rel=0.36)
    assert found["answer"]["value_at_risk"] > 0 and found["model"] is None
    assert not found["warnings"]
    assert "cannot give H" in rksh.lines("forecast", "data.csv")["Method"]


def test_returns_beside_a_measure_are_used(market):
    returns = np.log(market["close"]).diff()
    frame = pd.DataFrame({"ABC_OC": returns, "ABC_RK": market["realized"] ** 0.5})
    found = rk.forecast(frame, backtest=False)
    model = rk.fit_volatility(
        frame["ABC_RK"], measure="realized", returns=returns, simulations=0
    )
    np.testing.assert_allclose(found.table["volatility"], model.risk(22)["volatility"])


def test_unusable_returns_cost_only_the_risk(market):
    frame = pd.DataFrame(
        {"rv5": market["realized"], "return": np.log(market["close"]).diff()}
    )
    frame.iloc[-2:, 1] = np.nan
    found = rk.forecast(frame, backtest=False)
    assert found.answer.basis == "within trading hours"
    assert found.answer.value_at_risk is None
    assert "no value at risk" in str(found)


@pytest.mark.parametrize(
    ("columns", "factor", "doubt"),
    [
        (["close"], 0.88, "ignores a move of -1"),  # now below its low, so left out
        (BARS, 0.85, "risk may be understated"),
        (BARS, 0.4, "counts as zero"),  # taken for a split
    ],
)
def test_a_last_move_that_is_not_counted_is_named(steady, columns, factor, doubt):
    bars = steady.copy()
    bars.loc[bars.index[-1], columns] *= factor
    found = rk.forecast(bars, backtest=False)
    assert doubt in str(found) and found.answer.value_at_risk > 0


def test_the_unit_of_returns_is_stated_and_can_be_named(steady):
    quiet = np.log(steady["close"]).diff().dropna().rename("return")
    judged = rk.forecast(quiet, backtest=False)
    named = rk.forecast(quiet, unit="percent-volatility", backtest=False)
    assert "read as fractions" in str(judged)
    assert named.answer.volatility == pytest.approx(
        judged.answer.volatility / 100, rel=0.01
    )


def test_a_part_of_the_bars_that_cannot_be_read_is_named(steady):
    bars = steady.astype({"open": object})
    bars.iloc[5, 0] = "about 100"
    assert "'about 100'" in str(rk.forecast(bars, backtest=False, details=True))


def test_an_implied_volatility_is_used_or_refused(rksh, market):
    market["realized"].rename("rv5").to_csv("rv.csv")
    market["index"].rename("VIX").to_csv("vix.csv")
    market["index"].rename("VIX").iloc[:-50].to_csv("old.csv")
    found = rksh.json("forecast", "rv.csv", "--implied", "vix.csv", QUICK)
    model = rk.fit_volatility(
        market["realized"], measure="realized", implied=market["index"], simulations=0
    )
    assert found["forecast"][0]["forecast"] == pytest.approx(
        model.forecast(22)["forecast"].iloc[0]
    )
    assert found["settings"]["implied"] == "vix.csv"
    stale = rksh("forecast", "rv.csv", "--implied", "old.csv", status=1)
    assert "--implied does not match" in stale.stderr
    options = "--implied", "vix.csv", "--csv", "vix.csv", "--force"
    assert "input file" in rksh("forecast", "rv.csv", *options, status=1).stderr


def test_a_measure_alone_is_given_a_year_only_if_its_unit_is_known(rksh, market):
    market["index"].rename("VIX").to_csv("vix.csv")
    found = rksh.json("forecast", "vix.csv", QUICK)
    assert found["answer"]["volatility"] == found["forecast"][-1]["average"] / 100
    (market["realized"] ** 0.5).rename("rk").to_csv("kernel.csv")
    assert rksh.json("forecast", "kernel.csv", QUICK)["answer"]["volatility"] is None
    assert "--unit" in rksh.lines("forecast", "kernel.csv", QUICK)["Unit"]
    found = rksh.json("forecast", "kernel.csv", "--unit", "volatility", QUICK)
    assert found["answer"]["volatility"] == pytest.approx(
        found["forecast"][-1]["average"] * np.sqrt(261), rel=1e-3
    )


def test_a_gap_does_not_lower_the_volatility(market):
    series = market["realized"].rename("rv5")
    early = series.index[:400] - pd.Timedelta(weeks=150)
    apart = series.set_axis(early.append(series.index[400:]))
    whole, gapped = (rk.forecast(x, backtest=False).answer for x in (series, apart))
    assert gapped.volatility == pytest.approx(whole.volatility)


def test_the_calendar_is_named_or_said_to_be_unknown(rksh, market):
    market["index"].rename("VIX")[:"2002-12-24"].to_csv("vix.csv")
    assert "unknown" in rksh.lines("forecast", "vix.csv", QUICK)["Dates"]
    found = rksh.json("forecast", "vix.csv", "--calendar", "LSE", QUICK)
    assert found["answer"]["start"] == found["forecast"][0]["date"] == "2002-12-27"


def test_a_frames_own_freq_is_followed(market):
    days = pd.offsets.CustomBusinessDay(holidays=["2024-12-25"])
    bars = market[BARS].set_axis(
        pd.date_range(end="2024-12-24", periods=800, freq=days)
    )
    assert rk.forecast(bars, backtest=False).answer.start == pd.Timestamp("2024-12-26")


def test_each_file_gets_a_row_and_a_bad_one_costs_only_that(rksh, market, steady):
    market[BARS].to_csv("=one.csv")
    steady.loc[market.index].to_csv("two.csv")
    market["close"].iloc[:400].to_csv("old.csv")
    market[BARS].iloc[-50:].to_csv("short.csv")
    Path("empty.csv").write_text("No data\n")
    files = ["=one.csv", "two.csv", "old.csv", "short.csv", "empty.csv"]
    outputs = ["--csv", "out.csv", "--figure", "out.png", "--report", "out.html"]
    found = rksh.json("forecast", *files, "--horizon", 5, *outputs)
    table = pd.read_csv("out.csv", index_col="series")
    assert table.index.tolist() == ["'=one", "two", "old", "short", "empty"]
    assert table["error"].isna().tolist() == [True, True, True, False, False]
    assert table["mse_ratio"].notna().tolist() == [True, True, False, False, False]
    alone = rk.forecast("two.csv", horizon=5, backtest=False).answer.to_dict()
    assert {name: found["panel"][1][name] for name in alone} == alone
    assert found["warnings"][0]["message"].startswith("'old': The data end")
    lines = rksh.lines("forecast", *files, QUICK)
    assert lines["two"].count("%") == 5 and "'empty'" in lines["Failed"]
    failed = rksh("forecast", "short.csv", "empty.csv", status=1)
    assert "None of the 2 series" in failed.stderr


def test_a_wide_table_is_a_panel_that_can_be_stored(market):
    table = pd.DataFrame({"VIX": market["index"], "VXN": market["index"][::-1].values})
    found = rk.forecast(table, backtest=False)
    assert found.table.index.tolist() == ["VIX", "VXN"] and found.answer is None
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_the_lines_give_the_track_record(rksh, market):
    market["index"].rename("VIX").to_csv("vix.csv")
    lines = rksh.lines("forecast", "vix.csv", "--horizon", 1, "--details")
    series = rk.read_series("vix.csv")
    day = rk.fit_volatility(series, measure="index", simulations=0).forecast(1)
    assert lines["Measure"].startswith(f"{day['forecast'].iloc[0]:.4g} for 20")
    scores = rk.backtest(series, measure="index", horizons=1).scores.set_index("model")
    ratio = scores.loc["fractional", "mse_ratio"]
    assert f"{ratio:.3f} times log-HAR's" in lines["Backtest"]


def test_a_series_too_short_to_backtest_is_still_forecast(rksh, market):
    market["realized"].rename("rv5").iloc[:300].to_csv("rv.csv", index=False)
    lines = rksh.lines("forecast", "rv.csv")
    assert "22 rows ahead" in lines["Forecast"] and "Next row" in lines
    assert lines["Backtest"].startswith("Not compared with log-HAR")


def test_the_forecast_starts_from_the_end_that_you_give(rksh, market):
    market["index"].rename("VIX").to_csv("vix.csv")
    end = market.index[399]
    found = rksh.json("forecast", "vix.csv", "--end", end.date(), "--horizon", 2)
    assert found["forecast"][0]["date"] == str(market.index[400].date())


def test_a_wild_last_value_is_mentioned(rksh, market):
    series = market["index"].rename("VIX").iloc[:300].copy()
    series.iloc[-1] *= 1000
    series.to_csv("vix.csv")
    warnings = rksh.json("forecast", "vix.csv")["warnings"]
    assert any("The last value" in warning["message"] for warning in warnings)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"close": "Close"}, ["--kind", "path"], "no volatility to forecast"),
        ({"index": "VIX"}, ["--calendar", "Narnia"], "XNYS"),
        ({"index": "VIX"}, ["--horizon", 1000], "--horizon"),
        ({"index": "VIX"}, ["--horizon", 200], "--horizon 160"),
    ],
)
def test_what_cannot_be_forecast_gets_one_message(
    rksh, market, columns, options, message
):
    market[list(columns)].rename(columns=columns).to_csv("data.csv")
    assert message in rksh("forecast", "data.csv", *options, status=1).stderr


def test_weekly_bars_are_not_called_days(rksh, market):
    weeks = pd.date_range("2000", periods=len(market), freq="W", name="Date")
    market[BARS].set_axis(weeks).to_csv("bars.csv")
    lines = rksh.lines(
        "forecast", "bars.csv", "--horizon", 2, "--csv", "out.csv", QUICK
    )
    assert "over the 2 weeks" in lines["Forecast"] and "Next week" in lines
    table = pd.read_csv("out.csv")
    assert table.columns[0] == "weeks ahead"
    assert table["date"].tolist() == [
        str((weeks[-1] + n * weeks.freq).date()) for n in (1, 2)
    ]


def test_an_h_that_settles_nothing_is_said_to_be_uncertain(rksh, market):
    market["realized"].iloc[:120].rename("rv5").to_csv("short.csv")
    decade = rk.simulate_market("fou", 2500, hurst=0.15, rng=0)
    decade["index"].rename("VIX").to_csv("long.csv")
    doubt = "Its H is uncertain"
    assert doubt in " ".join(rksh.json("forecast", "short.csv")["notes"])
    assert doubt not in " ".join(rksh.json("forecast", "long.csv", QUICK)["notes"])
