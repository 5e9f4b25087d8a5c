"""`rk.analyze`: its sources, its result, and its verdict on markets with a known H."""

import json
import pickle
import re
import warnings

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.analysis.findings import MOST_WORDS
from rksh_nb.files import reading
from rksh_nb.market.simulated import Cauchy, FractionalOU, LogOU, Market, TwoFactor

BARS = ["open", "high", "low", "close"]


@pytest.fixture(scope="module")
def market():
    return Market(FractionalOU(0.1)).simulate(1500, rng=0).rename_axis("date")


@pytest.fixture(scope="module")
def vix(market):
    return market["index"].rename("VIX")


@pytest.fixture(scope="module")
def result(vix):
    return rk.analyze(vix, step=50, simulations=39)


def test_rough_markets_are_called_rough():
    market = Market(FractionalOU(0.12))
    markets = {i: market.simulate(5500, rng=i)["realized"] for i in range(12)}
    table = rk.panel(markets, kind="volatility", measure="realized", simulations=99)
    assert table["rough"].sum() >= 7  # fewer has a chance of 2% at a power of 80%


def test_the_answer_names_its_scales(result):
    assert result.answer.lower < 0.1 < result.answer.upper
    assert re.search(r"over 1 to \d+ days", dict(result.printed().lines)["H"])


def test_markets_of_two_ordinary_factors_are_not_called_rough():
    markets = {i: Market(TwoFactor()).simulate(2500, rng=i)["index"] for i in range(20)}
    table = rk.panel(markets, kind="volatility", measure="index", simulations=39)
    assert (table["rough_pvalue"] <= 0.05).sum() > 10  # so most of them look rough
    assert table["rough"].sum() <= 3  # 4 or more of 20 has a chance of 1.6% at 5%
    assert table["rough"].fillna(False).eq(table["verdict"] == "rough").all()


def test_every_output_has_the_models_verdict(vix):
    few = {"simulations": 39}
    model, found = (
        rk.fit_volatility(vix, measure="index", **few),
        rk.analyze(vix, **few),
    )
    lower, upper = model.confidence_interval()
    quoted = dict(hurst=model.hurst, lower=lower, upper=upper, verdict=model.verdict)
    assert quoted.items() <= vars(found.answer).items()
    assert quoted.items() <= found.to_dict()["answer"].items()
    panel = rk.analyze({"VIX": vix, "VXN": vix**1.1}, panel=True, **few)
    assert panel.panel.loc["VIX", "verdict"] == model.verdict
    sentence = dict(found.printed().lines)["Answer"]
    assert sentence in found.to_html() and model.verdict in str(panel)


def test_the_default_output_fits_one_screen_and_keeps_every_warning(vix):
    spoilt = vix.copy()
    spoilt.iloc[[100, 300]], spoilt.iloc[900:] = 0, 100 * spoilt.iloc[900:]
    spoilt = spoilt.drop(spoilt.index[500:560])
    for x in (vix, spoilt):
        found = rk.analyze(x, simulations=39)
        assert len(str(found).split()) <= MOST_WORDS == 160
        assert all(str(warning)[:30] in str(found) for warning in found.warnings)
    assert len(found.warnings) >= 3
    detailed = str(rk.analyze(spoilt, simulations=39, step=50, details=True))
    assert all(str(warning) in detailed for warning in found.warnings)


def test_only_what_is_printed_is_asked_and_a_bug_is_raised(vix, monkeypatch):
    def broken(*_, **__):
        return np.zeros(2) + np.zeros(3)

    for test in (
        "one_exponent.scaling",
        "kalman.constancy_test",
        "measured.mean_hurst",
    ):
        monkeypatch.setattr(f"rksh_nb.analysis.questions.{test}", broken)
    found = rk.analyze(vix, simulations=19)
    assert "Bianchi and Angelini" in str(found)
    with pytest.raises(ValueError, match="broadcast"):
        found.to_json()


def test_the_json_says_why_a_question_was_skipped(vix):
    record = rk.analyze(vix[:400], simulations=19).to_dict()
    assert record["constancy"] is None and "window" in record["skipped"]["constancy"]
    assert record["changed"] is None and "500" in record["skipped"]["changed"]
    assert not {"model", "scaling"} & set(record["skipped"])


def test_classical_markets_measure_low_and_are_not_called_rough():
    markets = [Market(LogOU(half_life=30)).simulate(1000, rng=i) for i in range(20)]
    long = pd.concat(
        {f"M{i}": m[BARS] for i, m in enumerate(markets)}, names=["symbol"]
    )
    table = rk.analyze(long.reset_index()).panel
    assert (table["upper"] < 0.5).all() and (table["measure"] == "range").all()
    assert table["rough"].sum() <= 3  # 4 or more of 20 has a chance of 1.6% at 5%


def test_a_smooth_volatility_is_not_said_to_fit_one_half():
    x = Market(FractionalOU(0.7, half_life=50)).simulate(1000, rng=0)["index"]
    model = rk.fit_volatility(x, measure="index", simulations=39)
    assert model.confidence_interval()[0] > 0.5
    found = rk.analyze(x, kind="volatility", measure="index", simulations=39)
    assert found.rough is False and "no more jagged than" in str(found)


@pytest.mark.parametrize(
    ("variance", "days", "is_open"),
    [(Cauchy(0.5, memory=0.2), 2500, True), (FractionalOU(0.2), 20_000, False)],
)
def test_a_rough_verdict_says_whether_long_memory_would_do(variance, days, is_open):
    x = Market(variance).simulate(days, rng=0)["realized"]
    found = rk.analyze(x, measure="realized", window=days, simulations=39)
    lines, numbers = dict(found.findings.lines), found.to_dict()["model"]
    low, high = found.model.confidence_interval(long_memory=True)
    assert (numbers["long_memory_lower"], numbers["long_memory_upper"]) == (low, high)
    assert lines["Verdict"].endswith(f"for H is {low:.2f} to {high:.2f}.")
    assert (high >= 0.5) is is_open
    rivals = lines["Rivals"].set_index("ordinary model")["result"]
    assert rivals["long memory"] == ("fits" if is_open else "rejected")


@pytest.mark.parametrize("options", [{"model": False}, {"kind": "path"}])
def test_without_the_model_nothing_is_called_rough(vix, options):
    found = rk.analyze(vix[:400], simulations=19, **options)
    lines, record = dict(found.findings.lines), found.to_dict()
    assert (found.model, record["rough"], record["rough_pvalue"]) == (None,) * 3
    assert record["below_half"] and "below 1/2 at these scales" in lines["Measured H"]
    assert lines["Answer"].startswith("No verdict") and found.answer is None


def test_measure_overrides_the_judgement(vix):
    found = rk.analyze(vix[:400], measure="range", simulations=0, details=True)
    alone = rk.fit_volatility(vix[:400], measure="range", simulations=0)
    assert found.model.hurst == alone.hurst and "as you asked" in str(found)


def test_it_says_what_the_command_says(rksh, vix):
    vix[:600].to_csv("vix.csv")
    found = rk.analyze("vix.csv", kind="volatility", window=500, simulations=19)
    command = ("analyze", "vix.csv", "--kind", "volatility", "--window", 500)
    printed = rksh(*command, "--simulations", 19).stdout
    assert "window=252" in str(found) and "--" not in str(found)
    as_flags = str(found).replace("window=", "--window ")
    assert as_flags.replace("details=True", "--details") + "\n" == printed
    assert json.loads(found.to_json()) == found.to_dict()
    assert found.to_dict() == rksh.json(*command, "--simulations", 19)


def forms_of(bars):
    yield bars
    yield bars.reset_index()
    yield bars.iloc[::-1]
    yield bars.tz_localize("America/Sao_Paulo", nonexistent="shift_forward")
    yield pd.concat({"SPY": bars}, axis=1).swaplevel(axis=1)
    yield dict(bars.items())


def test_a_table_is_judged_as_its_file_would_be(market):
    bars = market[BARS].iloc[:300]
    before = bars.copy()
    for source in forms_of(bars):
        found = rk.analyze(source, simulations=0).series
        np.testing.assert_allclose(found, rk.garman_klass(bars))
    pd.testing.assert_frame_equal(bars, before)


@pytest.mark.parametrize("library", ["polars", "xarray"])
def test_other_libraries_keep_their_dates(vix, library):
    module, series = pytest.importorskip(library), vix[:300]
    frame = series.to_frame()
    if library == "polars":
        source = table = module.from_pandas(frame.reset_index())
    else:
        source, table = series.to_xarray(), frame.to_xarray()
    found = rk.analyze(source, simulations=0).series
    assert found.index.tolist() == series.index.tolist() and found.name == "VIX"
    rows = rk.panel(table, rk.MultiscaleKS(), kind="volatility", simulations=0)
    assert rows.loc["VIX", "end"] == series.index[-1]


def test_a_series_keeps_its_own_time_zone():
    times = pd.date_range("2024", periods=40 * 48, freq="30min", tz="UTC")
    prices = pd.Series(100 + rk.fbm(len(times), 0.5, rng=0), times, name="Close")
    hours = {"session": "09:30-16:00", "timezone": "America/New_York"}
    found = rk.analyze(prices, simulations=0, **hours).series
    np.testing.assert_allclose(found, rk.realized_variance(prices, **hours))


@pytest.mark.parametrize("labels", [["a", "b"], [0, 1], [1, 0], [("x", 1), ("x", 2)]])
def test_a_number_is_a_frames_label_or_else_its_position(vix, labels):
    frame = pd.concat([vix[:100], 2 * vix[:100]], axis=1, keys=labels)
    found = rk.analyze(frame, column=1, kind="volatility", simulations=0).series
    np.testing.assert_allclose(found, frame[1] if 1 in labels else frame.iloc[:, 1])


def test_an_array_and_an_estimator(vix):
    values, method = vix.to_numpy()[:300], rk.MomentScaling()
    found = rk.analyze(values, kind="volatility", method=method, simulations=0)
    assert found.measured == rk.estimate(
        values, method, kind="volatility", simulations=0
    )
    assert "MomentScaling" in str(found) and "of None" not in str(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "variance"}, "kind must be one of"),
        ({"method": "exact"}, "method"),
        ({"method": rk.MultiscaleKS(), "noise": True}, "Set noise in it"),
        ({"scale": 10, "noise": True}, "Leave out one"),
        ({"scale": 0}, "scale"),
        ({"simulations": 5}, "at least 19"),
        ({"window": 0}, "window"),
        ({"workers": 0}, "workers"),
        ({"start": "01/02/2020"}, "year first"),
    ],
)
def test_a_bad_option_is_refused_before_the_file_is_read(options, message):
    with pytest.raises(ValueError, match=message):
        rk.analyze("no such file.csv", **options)


def test_a_long_file_of_bars_is_read_once(market, tmp_path, monkeypatch):
    bars = {"AAA": market[BARS].iloc[:200], "BBB": 2 * market[BARS].iloc[100:300]}
    pd.concat(bars, names=["symbol"]).to_csv(tmp_path / "long.csv")
    reads, load = [], reading.load_bytes
    monkeypatch.setattr(reading, "load_bytes", lambda x: reads.append(x) or load(x))
    table = rk.analyze(tmp_path / "long.csv", simulations=0).panel
    assert (table["taken_as"] == "Garman-Klass variance").all() and len(reads) == 1


def test_in_a_notebook_it_restyles_nothing_and_changes_no_setting(result):
    before = dict.copy(mpl.rcParams), list(warnings.filters)
    html = result._repr_html_()
    (style,) = re.findall(r"<style>(.*?)</style>", html, re.DOTALL)
    selectors = ",".join(re.findall(r"([^{}]+)\{", style)).split(",")
    assert all(selector.split()[0] == ".rksh" for selector in selectors)
    assert html.count("<img") == 2 and not re.search("<(html|body|script)", html)
    assert (dict.copy(mpl.rcParams), warnings.filters) == before


def test_the_result_holds_its_parts_and_can_be_stored(result):
    assert result.mean.hurst == pytest.approx(result.table["hurst"].mean())
    assert result.constancy.null == "model" and result.panel is None
    again = pickle.loads(pickle.dumps(result))
    assert again.to_json() == result.to_json() and len(again.figure().axes) == 2


def test_rng_is_another_name_for_the_seed(market):
    def result(**options):
        return rk.analyze(market["index"].iloc[:600], simulations=0, **options)

    assert result(rng=3).to_json() == result(seed=3).to_json()
    assert result(rng=3).measured.hurst != result().measured.hurst
    with pytest.raises(ValueError, match="Pass one of them"):
        result(seed=1, rng=2)


def test_an_array_is_not_called_a_file(market):
    text = str(rk.analyze(market["index"].to_numpy()[:300], simulations=0))
    assert "no dates" in text and "file" not in text
