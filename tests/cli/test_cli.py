"""`rksh analyze` on files with a known answer, against the library called directly."""

import json

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.core.quotes import moving_window
from rksh_nb.market.simulated import Heston, Market

FAST = ("--simulations", 0)
FEW = ("--simulations", 19)


def write(series, name="data.csv"):
    series.rename_axis("Date").to_csv(name)
    return name


def volatility(length=700, hurst=0.2, name="volatility", seed=0):
    path = rk.fgn(length, hurst, rng=seed).cumsum()
    return pd.Series(
        20 * np.exp(0.05 * path),
        pd.bdate_range("2001-01-01", periods=length),
        name=name,
    )


def prices(length=700, seed=0):
    moves = np.random.default_rng(seed).normal(0, 0.01, length)
    return pd.Series(
        100 * np.exp(moves.cumsum()), volatility(length).index, name="Close"
    )


def bars(length=700, seed=0):
    close, half = prices(length, seed), volatility(length, seed=seed) / 2000
    parts = {"Open": close, "High": close * np.exp(half), "Low": close / np.exp(half)}
    return pd.DataFrame(parts | {"Close": close, "Volume": 1000})


def hurst_of(series, method=None, kind="volatility", **options):
    fit = rk.estimate(series, method, kind=kind, simulations=0, **options)
    # The last digit of a file can change the subsamples.
    return pytest.approx(fit.hurst, abs=0.01)


def test_the_numbers_are_the_librarys(rksh):
    file = write(volatility(), "v.csv")
    options = ("--window", 300, "--step", 5, "--scale", 10, "--seed", 4, *FEW)
    found = rksh.json("analyze", file, *options, "--show-paper", "--csv", "out.csv")
    draws = {"simulations": 19, "rng": 4}
    series, method = rk.read_series(file), rk.RandomizedKS(scale=10)
    rolled = rk.rolling(series, method, window=300, step=5, kind="volatility", **draws)
    mean = rk.mean_hurst(rolled, **draws)
    assert (found["format"], found["version"]) == (1, rk.__version__)
    assert (found["hurst"], found["lower"], found["upper"]) == (
        mean.hurst,
        *mean.confidence_interval(),
    )
    assert found["lower"] < 0.2 < found["upper"] and found["below_half"] is True
    assert found["below_half_pvalue"] == mean.pvalue
    model = rk.fit_volatility(series, measure="index", **draws)
    assert (found["model"]["hurst"], found["rough_pvalue"]) == (
        model.hurst,
        model.pvalue,
    )
    assert found["model"]["two_factor_pvalue"] == model.two_factor_pvalue
    constancy = rk.constancy_test(rolled, null=model, **draws)
    assert found["constancy"]["pvalue"] == constancy.pvalue
    assert found["constancy"]["null"] == "model"
    assert (
        found["paper"]["constancy_pvalue"]
        == rk.constancy_test(rolled, null="paper").pvalue
    )
    assert found["settings"]["seed"] == 4 and found["outputs"] == ["out.csv"]
    table = pd.read_csv("out.csv", index_col="date", parse_dates=True)
    np.testing.assert_allclose(table, rolled.frame)
    assert table.index.tolist() == rolled.frame.index.tolist()


def test_the_lines_answer_each_question(rksh):
    series = volatility()
    series.iloc[[5, 9]] = np.nan
    lines = rksh.lines("analyze", write(series), "--window", 300, "--scale", 10, *FEW)
    labels = [
        "Read",
        "Taken as",
        "Answer",
        "H",
        "Rivals",
        "Verdict",
        "Model",
        "Changed?",
    ]
    labels += ["Measured H", "Method", "Kalman test", "One H?"]
    assert [label for label in lines if label in labels] == labels
    assert (
        "698 values of 'volatility'" in lines["Read"] and "Dropped 2 " in lines["Read"]
    )
    assert "(95% interval" in lines["H"]
    assert "below 1/2 at these scales" in lines["Measured H"]
    assert "Warning" not in lines and "The paper" not in lines


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ((), set()),
        (("--window", 300), {"Kalman test"}),
        (("--show-paper",), {"The paper"}),
    ],
)
def test_a_flag_shows_what_it_asks_for_without_the_details(rksh, options, shown):
    lines = rksh.summary("analyze", write(volatility()), *options, "--scale", 10, *FEW)
    assert {"Kalman test", "The paper", "One H?", "Model"} & set(lines) == shown
    assert list(lines)[:4] == ["Read", "Answer", "H", "Rivals"]


def test_the_power_can_be_turned_off(rksh):
    heston = Market(Heston(feller=0.6)).simulate(2500, rng=0)["realized"]
    options = ("analyze", write(heston), "--step", 500, *FAST)
    assert rksh.json(*options)["model"]["stabilising_power"] > 0
    assert rksh.json(*options, "--no-stabilise")["model"]["stabilising_power"] == 0


def test_a_change_is_found_and_dated(rksh):
    steps = np.r_[rk.fgn(800, 0.1, rng=1), rk.fgn(800, 0.6, rng=2)]
    series = pd.Series(steps.cumsum(), volatility(1600).index, name="x")
    options = (
        "analyze",
        write(series),
        "--kind",
        "path",
        "--window",
        252,
        "--step",
        10,
        *FEW,
    )
    assert "When?" in rksh.lines(*options)
    dates = pd.to_datetime(
        [change["date"] for change in rksh.json(*options)["regimes"]["changes"]]
    )
    assert abs(dates - series.index[800]).min() < pd.Timedelta("180D")


@pytest.mark.parametrize(
    ("length", "method"), [(700, rk.RandomizedKS()), (100, rk.MultiscaleKS())]
)
def test_a_short_series_gets_one_estimate_and_is_told(rksh, length, method):
    found = rksh.json("analyze", write(volatility(length)), *FAST, "--csv", "out.csv")
    assert found["hurst"] == hurst_of(rk.read_series("data.csv"), method)
    assert found["settings"]["method"] == repr(method) and found["windows"] is None
    assert "whole sample" in rksh("analyze", "data.csv", *FAST, "--details").stdout
    assert pd.read_csv("out.csv")["hurst"].tolist() == [pytest.approx(found["hurst"])]


def test_a_long_series_is_thinned_and_is_told(rksh):
    np.savetxt("long.txt", rk.fgn(25_000, 0.3, rng=0).cumsum())
    found = rksh.json("analyze", "long.txt", "--kind", "path", "--repeats", 1, *FAST)
    assert found["settings"]["step"] == 3 and "3 apart" in " ".join(found["notes"])


def test_the_date_range_includes_both_ends(rksh):
    found = rksh.json(
        "analyze", write(bars()), "--start", "2001-06-01", "--end", "2002", *FAST
    )
    assert (found["read"]["start"], found["read"]["end"]) == (
        "2001-06-01",
        "2002-12-31",
    )
    assert found["series"]["length"] == len(bars().loc["2001-06-01":"2002"])


@pytest.mark.parametrize("proxy", [None, "garman-klass", "rogers-satchell"])
def test_daily_bars_give_a_volatility_and_a_note_on_noise(rksh, proxy):
    options = ("analyze", write(bars()), *FAST, *(["--proxy", proxy] if proxy else []))
    build = getattr(rk, (proxy or "garman-klass").replace("-", "_"))
    found = rksh.json(*options)
    assert found["hurst"] == hurst_of(build(rk.read_table("data.csv")))
    assert found["model"]["measure"] == "range"
    note = rksh(*options, "--no-model", "--details").stdout
    assert "noise pulls H down" in note and "--noise" in note


def test_the_remedy_for_noise_works_and_silences_the_note(rksh):
    found = rksh.json(
        "analyze", write(bars()), "--noise", "--averaged", "--no-model", *FAST
    )
    method = rk.MultiscaleKS(noise=True, averaged=True)
    assert found["hurst"] == hurst_of(rk.parkinson(bars()), method)
    assert 0 <= found["noise_share"] <= 1 and "--noise" not in " ".join(found["notes"])


@pytest.mark.parametrize("days", [60, 10])
def test_intraday_prices_give_realized_variance_however_few_the_days(rksh, days):
    series = prices(days * 48).set_axis(
        pd.date_range("2024", periods=days * 48, freq="30min")
    )
    found = rksh.json("analyze", write(series**0.1), *FAST)
    assert (found["series"]["proxy"], found["series"]["length"]) == ("realized", days)
    assert found["model"] is None and "at least 100" in found["skipped"]["model"]


def test_a_price_called_a_volatility_gets_an_answer_and_a_note(rksh):
    lines = rksh.lines("analyze", write(prices(200)), "--kind", "volatility", *FEW)
    assert "more like a price" in lines["Taken as"] and "Warning" not in lines
    assert "ordinary" in lines["Answer"] and "Rivals" in lines


def test_a_price_is_never_called_rough_volatility(rksh):
    lines = rksh.lines("analyze", write(prices(200)), *FEW)
    assert "price" in lines["Warning"] and "for the price" in lines["Measured H"]
    assert lines["Answer"].startswith("No verdict") and "H" not in lines


def test_returns_are_recognised(rksh):
    returns = np.log(prices()).diff().dropna().rename("x")
    found = rksh.json("analyze", write(returns), *FAST)
    assert found["hurst"] == hurst_of(
        rk.read_series("data.csv"), rk.MultiscaleKS(), "increments"
    )
    assert "not its volatility" in found["warnings"][0]["message"]


def test_a_logarithm_is_not_logged_again(rksh):
    found = rksh.json("analyze", write(np.log(volatility()).rename("log_vix")), *FAST)
    assert found["series"]["kind"] == "path"


@pytest.mark.parametrize("window", [10, 21, 63])
def test_a_moving_window_is_recognised(rksh, window):
    historical = prices().pct_change().rolling(window).std().rename("volatility")
    assert (
        f"window of {window} "
        in rksh.lines("analyze", write(historical), *FAST)["Warning"]
    )


def test_fbm_is_not_taken_for_a_moving_window():
    for hurst in (0.05, 0.3, 0.5, 0.95):
        for length in (120, 400, 2000):
            paths = rk.fbm(length, hurst, size=30, rng=0)
            assert not any(
                moving_window(pd.Series(np.exp(path / length))) for path in paths
            )


def test_the_librarys_warnings_name_flags(rksh):
    lines = rksh.lines(
        "analyze", write(np.log(prices()).diff()), "--kind", "path", *FAST
    )
    assert "--kind increments" in lines["Warning"] and "kind=" not in lines["Warning"]


def test_a_file_of_many_columns_gives_a_panel(rksh):
    table = pd.DataFrame(
        {
            "DAX": volatility(),
            "SMI": volatility(hurst=0.4),
            "stuck": 1.0,
            "empty": np.nan,
        }
    )
    table.iloc[3, 0], table.iloc[::9, 1] = 0, np.nan
    found = rksh.json(
        "analyze", write(table), "--kind", "volatility", *FAST, "--csv", "out.csv"
    )
    rows = {row["series"]: row for row in found["panel"]}
    read = rk.read_table("data.csv")
    assert (
        rows["DAX"]["hurst"] == hurst_of(read["DAX"][read["DAX"] > 0])
        and "Left out 1 value" in rows["DAX"]["warnings"]
    )
    assert rows["SMI"]["hurst"] == hurst_of(read["SMI"].dropna())
    assert rows["stuck"]["hurst"] is None and "constant" in rows["stuck"]["error"]
    assert "--column" in found["notes"][0] and "'empty'" in json.dumps(found["notes"])
    assert pd.read_csv("out.csv")["series"].tolist() == list(rows)


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_each_symbol_gets_its_own_bars(rksh, layout):
    symbols = {"AAA": bars(seed=1), "C": bars(seed=2)}
    if layout == "long":
        pd.concat(symbols, names=["Symbol", "Date"]).to_csv("data.csv")
    else:
        pd.concat(symbols, axis=1).swaplevel(axis=1).rename_axis("Date").to_csv(
            "data.csv"
        )
    rows = rksh.json("analyze", "data.csv", "--method", "multiscale", *FAST)["panel"]
    expected = [
        hurst_of(rk.parkinson(table), rk.MultiscaleKS()) for table in symbols.values()
    ]
    assert [row["hurst"] for row in rows] == expected
    one = rksh.json(
        "analyze", "data.csv", "--symbol", "C", "--method", "multiscale", *FAST
    )
    assert one["hurst"] == rows[1]["hurst"]


def test_columns_pick_symbols_of_a_long_file(rksh):
    symbols = {name: bars(200, seed) for seed, name in enumerate(("AAA", "BBB", "CCC"))}
    pd.concat(symbols, names=["Symbol", "Date"]).to_csv("data.csv")
    found = rksh.json(
        "analyze", "data.csv", "--column", "CCC", "--column", "AAA", *FAST
    )
    assert [row["series"] for row in found["panel"]] == ["CCC", "AAA"]


def test_a_panel_rolls_into_one_table(rksh):
    table = pd.DataFrame({"VIX": volatility(), "VXN": volatility(seed=1)})
    table["VXD"] = volatility(200, seed=2)
    options = ("--panel", "--window", 300, "--step", 100, *FAST, "--force")
    outputs = ("--csv", "out.csv", "--figure", "out.png")
    found = rksh.json("analyze", write(table), *options, *outputs)
    rows = pd.read_csv("out.csv", index_col="series")
    series = rk.read_series("data.csv", "VXN")
    alone = rk.rolling(
        series,
        rk.MultiscaleKS(),
        window=300,
        step=100,
        kind="volatility",
        simulations=0,
    ).frame
    np.testing.assert_allclose(rows.loc["VXN", "hurst"], alone["hurst"])
    assert pd.to_datetime(rows.loc["VXN", "end"]).tolist() == alone.index.tolist()
    assert [row["windows"] for row in found["rolling"]] == [5, 5]
    assert "'VXD'" in rksh.lines("analyze", "data.csv", *options)["Not rolled"]


def test_the_session_flags_reach_the_proxy(rksh):
    times = pd.date_range("2024", periods=60 * 48, freq="30min")
    series = prices(len(times)).set_axis(times) ** 0.1
    hours = dict(
        session="09:30-16:00", timezone="America/New_York", data_timezone="UTC"
    )
    flags = [x for k, v in hours.items() for x in ("--" + k.replace("_", "-"), v)]
    found = rksh.json("analyze", write(series), *flags, *FAST)
    variance = rk.realized_variance(rk.read_series("data.csv"), **hours)
    assert found["hurst"] == hurst_of(variance, rk.MultiscaleKS())
    assert found["hurst"] != rksh.json("analyze", "data.csv", *FAST)["hurst"]


def test_a_files_name_is_never_reworded(rksh):
    file = write(volatility(), "vol in x.csv")
    assert "in vol in x.csv," in rksh.lines("analyze", file, *FAST)["Read"]
    assert "kind='path' in x" in rksh("analyze", "kind='path' in x", status=1).stderr


def test_a_price_beside_a_volatility_does_not_change_its_row(rksh):
    file = write(pd.DataFrame({"VIX": volatility(), "Gold": prices()}))
    rows = rksh.json("analyze", file, *FAST)["panel"]
    alone = [
        rksh.json("analyze", file, "--column", name, *FAST) for name in ("VIX", "Gold")
    ]
    assert [row["hurst"] for row in rows] == [found["hurst"] for found in alone]
    assert [row["taken_as"] for row in rows] == ["volatility", "price"]


def test_another_columns_bars_are_not_borrowed(rksh):
    file = write(bars().assign(Gold=prices(seed=5)))
    assert (
        rksh.json("analyze", file, "--column", "Gold", *FAST)["series"]["subject"]
        == "price"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["missing.csv"], "missing.csv"),
        (["data.csv", "--column", "Vega"], "no column 'Vega'"),
        (["data.csv", "--start", "01/02/2001"], "year first"),
        (["data.csv", "--start", "2030"], "the data run from 2001-01-01"),
        (["data.csv", "--end", "2001-01-20"], "too short"),
        (["data.csv", "--scale", 400], "--scale 70"),
        (["data.csv", "--scale", 10, "--noise"], "Leave out one"),
        (["data.csv", "--proxy", "parkinson"], "high and low"),
        (["data.csv", "--proxy", "realized"], "several prices a day"),
        (["data.csv", "--figure", "out.bmp"], ".png"),
        (["data.csv", "--panel", "--step", 10], "--window"),
        (["data.csv", "--panel", "--window", 900], "could be rolled"),
        (["data.csv", "--panel", "--show-paper"], "for one series"),
        (["data.csv", "--session", "morning"], "--session"),
    ],
)
def test_an_error_is_one_message(rksh, options, message):
    write(volatility())
    result = rksh("analyze", *options, "--json", status=1)
    assert (
        result.stdout == ""
        and result.stderr.count("\n") == 1
        and message in result.stderr
    )


def test_a_fault_of_our_own_has_no_traceback_unless_asked(rksh, monkeypatch):
    monkeypatch.setattr("rksh_nb.analysis.analyze.take", lambda *_: {}["key"])
    assert "--traceback" in rksh("analyze", "data.csv", status=1).stderr
    with pytest.raises(KeyError):
        rksh("--traceback", "analyze", "data.csv")


TAKEN_AS = {
    "binance_futures_FILUSDT_1m_header.csv": ("volatility", "realized"),
    "binance_spot_BTCUSDT_1h_noheader.csv": ("volatility", "realized"),
    "intraday_15min_SPX.csv": ("volatility", "realized"),
    "intraday_5min_backtrader.txt": ("volatility", "realized"),
    "investing_en_IBEX.csv": ("volatility", "garman-klass"),
    "investing_es_SP500.csv": ("volatility", "garman-klass"),
    "stooq_en_spx.csv": ("volatility", "garman-klass"),
}


def test_every_real_download_is_understood(rksh, shared_data):
    for name, facts in json.loads(
        (shared_data / "layouts" / "facts.json").read_text()
    ).items():
        found = rksh.json(
            "analyze", shared_data / "layouts" / name, "--step", 200, *FAST
        )
        assert found["read"]["length"] == facts["n_valid"], name
        taken = found["series"]["subject"], found["series"]["proxy"]
        assert taken == TAKEN_AS.get(name, ("volatility", None)), name


def test_bars_under_unknown_names_still_give_a_range(rksh):
    from arch.data import sp500

    unknown = sp500.load().iloc[:600, :4].set_axis(["zqa", "zqb", "zqc", "zqd"], axis=1)
    assert (
        "for their Parkinson variance"
        in rksh("analyze", write(unknown), "--simulations", 0).stdout
    )
