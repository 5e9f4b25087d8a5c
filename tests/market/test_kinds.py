"""What a column is judged to be, on simulated and on real series."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.core.errors import KindWarning
from rksh_nb.market.choices import Choices
from rksh_nb.market.kinds import judge, judge_measure
from rksh_nb.market.preparation import select
from rksh_nb.market.simulated import FractionalOU, LogOU, Market


def walk(length=500, step=0.03, level=30.0, seed=0, name="Close", freq="B"):
    moves = step * np.random.default_rng(seed).standard_t(4, length) / np.sqrt(2)
    dates = pd.date_range("2001-01-01", periods=length, freq=freq)
    return pd.Series(level * np.exp(moves.cumsum()), dates, name=name)


def bars_around(close, **more):
    half = np.random.default_rng(1).uniform(1.005, 1.03, len(close))
    parts = {"high": close * half, "low": close / half, "close": close}
    return lambda: pd.DataFrame(parts | more)


def traded(close):
    return np.random.default_rng(2).integers(500, 2000, len(close))


def outcome(series, **options):
    found = judge(series, **options)
    return found.nature + "?" * (not found.firm)


@pytest.fixture(scope="module")
def market():
    return Market(FractionalOU(0.15)).simulate(1000, rng=0)


def test_a_share_or_a_coin_is_seldom_called_a_volatility():
    shares = Counter(outcome(walk(seed=seed)) for seed in range(300))
    assert shares["volatility"] <= 6  # 1.5 are expected
    coins = Counter(outcome(walk(seed=seed, freq="D")) for seed in range(300))
    assert coins["price"] > 270 and coins["price"] + coins["price?"] >= 298


def test_a_traded_volume_makes_a_price_firm():
    for seed in range(30):
        close = walk(seed=seed)
        assert outcome(close, bars=bars_around(close, volume=traded(close))) == "price"


def test_no_proxy_is_built_on_a_guess():
    close = walk(250, step=0.04)
    chosen = select(close, bars=bars_around(close))
    assert (chosen.certainty, chosen.proxy, chosen.measure) == ("weak", None, None)
    assert [type(warning) for warning in chosen.warnings] == [KindWarning]
    told = select(close, Choices(kind="price"), bars=bars_around(close))
    assert (told.certainty, told.proxy, told.measure) == ("user", "parkinson", "range")


@pytest.mark.parametrize("name", ["VXGDX_History.csv", "SRVIX.csv", "cvol.txt"])
def test_an_unlisted_index_is_told_from_a_fund_by_its_volume(name):
    close = walk(200, step=0.04)
    index, fund = bars_around(close, volume=0), bars_around(close, volume=traded(close))
    assert outcome(close, context=name, bars=index) == "volatility"
    assert outcome(close, context=name, bars=fund) == "price"
    assert outcome(close, context=name) == "volatility?"


def test_a_files_name_does_not_speak_for_a_column_with_its_own():
    oil = walk(200, name="Brent")
    assert outcome(oil, context="vix_and_oil.csv") == "price?"


@pytest.mark.parametrize("name", [None, "x", "Close"])
def test_a_realized_measure_needs_no_name(market, name):
    for series in (market["realized"], market["range"], market["realized"] ** 0.5):
        chosen = select(series.rename(name))
        assert (chosen.subject, chosen.measure) == ("volatility", "realized")


def test_a_classical_index_is_an_index():
    index = Market(LogOU(30, 0.6)).simulate(2500, rng=0)["index"].rename("x")
    assert outcome(index) == "volatility" and judge_measure(index)[0] == "index"
    told = select(index, Choices(measure="range"))
    assert (told.measure, told.measure_reason) == ("range", "as you asked")


@pytest.mark.parametrize("code", [-1e-9, -2e-5, -999.0, 0.0])
def test_a_few_negative_values_do_not_make_logs(market, code):
    kernel = market["realized"].rename("rk")
    kernel.iloc[::25] = code
    chosen = select(kernel)
    assert (chosen.kind, len(chosen.series)) == ("volatility", 960)
    assert "Left out 40 values" in str(chosen.warnings[0])


@pytest.mark.parametrize("negative", [0.03, 0.5, 1.0])
def test_logs_are_logs_however_many_are_negative(market, negative):
    logs = np.log(market["realized"]).rename("rv5")
    logs -= logs.quantile(negative)
    chosen = select(logs)
    assert chosen.logged and chosen.measure == "realized"
    np.testing.assert_allclose(np.log(chosen.volatility), logs)


@pytest.mark.parametrize(
    ("name", "nature"),
    [("logRV", "log-volatility"), ("ln_vix", "log-volatility"), ("log price", "path")],
)
def test_a_header_can_say_that_it_is_logs(name, nature):
    assert outcome(np.log(walk(name=name))) == nature


def test_what_is_no_volatility_is_named(market):
    noisy = market["realized"] / market["realized"].mean()
    seconds = 30_600 + np.random.default_rng(0).exponential(20, len(noisy))
    columns = {
        "volume": noisy.rename("VIX options volume"),
        "count": (1e4 * noisy).round().rename("x"),
        "rate": walk(level=2.0, name="Funding rate"),
        "time of day": pd.Series(seconds, noisy.index, name="open_time"),
    }
    for nature, series in columns.items():
        chosen = select(series)
        assert (chosen.subject, chosen.taken_as) == ("series", nature)
        assert f"is a {nature}, not a volatility" in str(chosen.warnings[0])
        assert select(series, Choices(kind="volatility")).subject == "volatility"


@pytest.mark.parametrize("name", ["V", "ORA", "Exchange rate"])
def test_a_ticker_is_not_taken_for_the_word_that_it_spells(name):
    assert outcome(walk(step=0.008, name=name)) == "price"


def test_the_users_word_is_final():
    price = walk(step=0.008)
    chosen = select(price, Choices(kind="volatility"))
    assert chosen.subject == "volatility" and not chosen.warnings
    assert "more like a price" in chosen.notes[0]


def test_a_span_changes_no_value_and_reports_only_its_own_faults():
    prices = Market(LogOU(), session=0.27).prices(120, rng=0).rename("price")
    prices.iloc[100] *= 1.2
    whole = select(prices)
    start = f"{whole.series.index[60]:%Y-%m-%d}"
    part = select(prices, Choices(start=start))
    pd.testing.assert_series_equal(part.series, whole.series[start:])
    assert (len(whole.warnings), len(part.warnings)) == (1, 0)


def test_the_sundays_of_a_realized_variance_are_stubs(market):
    dates = pd.bdate_range("2024", periods=600, freq="C", weekmask="1111101")
    variance = pd.Series(market["realized"].to_numpy()[:600], dates, name="rv")
    variance[dates.day_of_week == 6] /= 12
    chosen = select(variance)
    assert len(chosen.series) == 500 and "100 weekend stubs" in chosen.notes[0]


@pytest.mark.parametrize("values", [[1.0], [2.0] * 80, [0.0] * 80, [1.0, 2.0, -1.0]])
def test_odd_columns_are_judged_without_a_crash(values):
    dates = pd.date_range("2024", periods=len(values), tz="Europe/Paris")
    for series in (pd.Series(values), pd.Series(values, dates)):
        assert select(series).subject != "volatility"


def test_no_span_of_a_real_index_gets_a_proxy(shared_data):
    table = rk.read_table(shared_data / "layouts" / "cboe_VIX_History.csv")
    bars = table.rename(columns=str.lower)
    for year in range(1990, 2021):
        span = Choices(start=str(year), end=str(year + 2))
        cut = select(bars["close"], span, bars=lambda: bars)
        assert (cut.subject, cut.proxy) == ("volatility", None)
        for last in (year, year + 2):  # as a file of its own
            alone = bars.loc[str(year) : str(last)]
            assert select(alone["close"], bars=alone.copy).proxy is None


def test_every_year_of_real_prices_stays_a_price(shared_data):
    for name in ("investing_en_IBEX.csv", "stooq_en_spx.csv"):
        close = rk.read_series(shared_data / "layouts" / name)
        assert {outcome(x) for _, x in close.groupby(close.index.year)} == {"price"}


def test_a_constant_volume_is_no_sign_of_trading():
    close = walk(200, step=0.04, level=0.25)
    bars = bars_around(close, volume=1.0)
    assert outcome(close, context="ABC_IV.csv", bars=bars) == "volatility"


@pytest.mark.parametrize("name", ["nikkei_stock_average_vi_daily.csv", "VHSI.csv"])
def test_an_index_outside_the_united_states_is_known_by_name(name):
    assert outcome(walk(200, step=0.04), context=name) == "volatility"


def test_a_price_headed_vol_is_not_a_volatility(market):
    assert outcome(walk(step=0.012, level=4000, name="vol")) == "price"
    assert outcome(walk(step=0.012, name="vol")) == "price?"
    for measure in ("index", "realized"):
        assert outcome(market[measure].rename("vol")) == "volatility"


def test_no_unnamed_sub_index_of_the_vstoxx_is_taken_for_a_price(shared_data):
    table = rk.read_table(shared_data / "layouts" / "stoxx_h_vstoxx.txt")
    for name in table:
        series = table[name].dropna().rename("column 2")
        assert judge(series).nature == "volatility"
        assert outcome(series[-500:], context="h_vstoxx.txt") == "volatility"
