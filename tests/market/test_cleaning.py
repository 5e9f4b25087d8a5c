"""What is left out of bars and prices, what is named, and that neither looks ahead."""

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.core.errors import DataWarning, quietly
from rksh_nb.market.bad_prints import find_spikes
from rksh_nb.market.choices import Choices
from rksh_nb.market.downloads import data_folder
from rksh_nb.market.preparation import select

STEP = 1e-3


def walk(days, opens="09:30", closes="16:00", freq="5min", night=0.0, seed=0):
    """Brownian prices on weekdays, with a deviation of `night` between sessions."""
    clock = pd.timedelta_range(f"{opens}:00", f"{closes}:00", freq=freq)
    dates = pd.bdate_range("2023-01-02", periods=days)
    moves = np.random.default_rng(seed).normal(0, STEP, (days, len(clock)))
    moves[:, 0] *= night / STEP
    times = pd.DatetimeIndex((dates.values[:, None] + clock.values).ravel())
    return pd.Series(100 * np.exp(moves.cumsum()), times, name="price")


def bars_of(prices, length="D"):
    return prices.resample(length).ohlc().dropna()


def selected(bars, **choices):
    return select(bars["close"], Choices(kind="price", **choices), bars=lambda: bars)


def said(chosen):
    return " ".join(map(str, chosen.notes + chosen.warnings))


@pytest.fixture
def daily():
    return bars_of(walk(400, night=0.005))


def test_daily_bars_default_to_garman_klass(daily):
    chosen = selected(daily)
    pd.testing.assert_series_equal(chosen.series, rk.garman_klass(daily))
    assert chosen.measure == "range" and not said(chosen)


def with_stale_opens(bars, rows, stretched=True):
    bars = bars.copy()
    bars.iloc[1:rows, 0] = bars["close"].to_numpy()[: rows - 1]
    if stretched:
        bars["high"], bars["low"] = bars.max(axis=1), bars.min(axis=1)
    return bars


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda x: with_stale_opens(x, 150), None),
        (lambda x: with_stale_opens(x, 400), "only repeat the previous close"),
        (lambda x: with_stale_opens(x, 150, stretched=False), "cannot be right"),
        (lambda x: x.assign(open=x["open"] * (x.index.year > 2023)), "missing"),
        (lambda x: x.assign(open=x["close"]), "cannot be right"),
        (lambda x: x.assign(close=0.97 * x["close"]), "cannot be right"),
        (lambda x: x.drop(columns="open"), "no open"),
    ],
)
def test_opens_that_cannot_be_used_lose_no_bar_and_are_explained(daily, spoil, why):
    chosen = selected(spoil(daily))
    assert len(chosen.series) == len(daily)
    assert chosen.proxy == ("parkinson" if why else "garman-klass")
    assert (why or "") in said(chosen)


def test_opens_are_judged_within_the_span(daily):
    daily.loc[:"2023", "open"] = np.nan
    assert selected(daily, start="2024").proxy == "garman-klass"


def test_a_market_that_never_closes_may_open_at_its_last_close(daily):
    coin = with_stale_opens(daily, 400).set_axis(pd.date_range("2023", periods=400))
    assert selected(coin).proxy == "garman-klass"


def test_a_live_last_bar_is_named_and_left_out(daily):
    whole = selected(daily[:-1])
    daily.iloc[-1] = daily["open"].iloc[-1] * np.array([1, 1.0005, 0.9995, 1])
    chosen = selected(daily)
    pd.testing.assert_series_equal(chosen.series, whole.series)
    assert f"unfinished day has ({daily.index[-1]:%Y-%m-%d})" in said(chosen)
    assert len(selected(daily, keep_spikes=True).series) == len(daily)


def test_weekends_and_holidays_filled_with_the_last_bar_are_left_out(daily):
    daily = daily.drop(daily.index[50])
    chosen, filled = selected(daily), selected(daily.asfreq("D").ffill())
    pd.testing.assert_series_equal(filled.series, chosen.series, check_freq=False)
    np.testing.assert_allclose(filled.returns, chosen.returns)
    assert "copied from the row before" in said(filled)


def test_a_crash_is_no_bad_print(daily):
    daily.iloc[200, 2:] *= 0.7
    daily.iloc[201:] *= 0.7
    chosen = selected(daily)
    assert chosen.series.idxmax() == chosen.returns.idxmin() == daily.index[200]


def assert_past_stands(values, rows, cuts):
    """`values` of the rows up to each cut are those of all the rows, on those days."""
    with quietly():
        whole = values(rows)
        for cut in cuts:
            pd.testing.assert_series_equal(
                values(rows.loc[:cut]), whole.loc[:cut], check_freq=False
            )


@pytest.mark.parametrize("field", ["series", "returns"])
def test_later_bars_change_no_earlier_day(daily, field):
    daily = daily.set_axis(
        pd.bdate_range("2023", periods=400, freq="C", weekmask="1111101")
    )
    sundays = (daily.index.day_of_week == 6) & (np.arange(400) < 180)
    daily[sundays] = (daily**0.3).mul(daily["open"] ** 0.7, axis=0)  # stubs, at first
    daily.iloc[100, 1] *= 1.5  # a bad high
    daily.iloc[120, [1, 3]] *= 1.3  # a bad close
    daily.iloc[140] *= 100  # pence for pounds
    daily.iloc[160] = daily.iloc[159]
    cuts = daily.index[[100, 101, 120, 121, 140, 141, 160, 200, 399]]
    assert_past_stands(lambda x: getattr(selected(x), field), daily, cuts)


@pytest.mark.parametrize("proxy", ["realized", "garman-klass"])
def test_later_intraday_bars_change_no_earlier_day(proxy):
    prices = walk(70)
    prices.iloc[[79 * 31 - 1, 79 * 33 - 4, 79 * 35]] *= 1.02  # around a close
    prices.iloc[79 * 33 : 79 * 33 + 20 : 2] *= 1.01  # turmoil the morning after
    bars = bars_of(prices, "5min")
    bars["high"] *= 1.0001
    later = bars.index[-1] + pd.to_timedelta(np.arange(1, 30), "D")
    never_closing = bars_of(
        walk(120, "00:00", "23:55").loc[later[0].normalize() :], "5min"
    )
    cuts = [f"{day:%Y-%m-%d}" for day in prices.index[79 * np.array([30, 32, 35, 69])]]
    whole = pd.concat([bars, never_closing])
    assert_past_stands(lambda x: selected(x, proxy=proxy).series, whole, cuts)


def test_a_bad_last_price_of_a_day_is_named():
    prices = walk(10)
    prices["2023-01-05 16:00"] *= 1.03
    with pytest.warns(DataWarning, match=r"Kept 1 closing price .*2023-01-05 16:00"):
        rk.realized_variance(prices)


def test_spikes_are_those_of_a_search_by_brute_force():
    rng = np.random.default_rng(0)
    logs = np.round(rng.standard_t(1.5, 3000).cumsum() + 40 * (rng.random(3000) < 0.02))
    moves, expected = np.diff(logs), np.zeros(3000, dtype=bool)

    def deviation(nearest_first):
        sizes = np.abs(nearest_first[nearest_first != 0][:15])
        return np.median(sizes) / 0.6745 if len(sizes) >= 5 else np.nan

    for width in (1, 2):
        for i in np.flatnonzero(moves[:-width] * moves[width:] < 0):
            scale = np.fmax(
                deviation(moves[:i][::-1]), deviation(moves[i + width + 1 :])
            )
            leap = min(abs(moves[i]), abs(moves[i + width]))
            undone = abs(logs[i + width + 1] - logs[i]) < max(4 * scale, leap / 3)
            if undone and leap > 7 * scale and not expected[i]:
                expected[i + 1 : i + 1 + width] = True
    assert expected.sum() > 20
    np.testing.assert_array_equal(find_spikes(logs, intraday=True), expected)


def test_an_unfinished_last_day_is_named_and_left_out():
    prices = walk(40)
    chosen = select(prices[:-36])
    pd.testing.assert_series_equal(chosen.series, select(prices).series[:-1])
    assert "unfinished day that stops at 13:00" in said(chosen)


def test_a_last_friday_that_always_closes_early_is_whole():
    prices = walk(40, "00:00", "23:55")
    prices = prices[(prices.index.day_of_week < 4) | (prices.index.hour < 17)]
    assert len(rk.realized_variance(prices)) == 40


@pytest.mark.parametrize("proxy", ["realized", "parkinson"])
@pytest.mark.parametrize(
    ("copied_opens", "volume", "kept"),
    [(True, 8, True), (False, 1, True), (True, 1, False)],
)
def test_news_that_others_trade_on_stays(proxy, copied_opens, volume, kept):
    prices = walk(12, freq="min", closes="15:59") ** 0.3
    prices["2023-01-10 14:04":"2023-01-10 14:05"] *= 0.983
    bars = bars_of(prices, "5min")
    bars = with_stale_opens(bars, len(bars)) if copied_opens else bars
    bars["volume"] = np.where(bars.index == "2023-01-10 14:00", 100 * volume, 100)
    chosen = selected(bars, proxy=proxy)
    assert (chosen.series["2023-01-10"] > np.log(0.983) ** 2 / 4) == kept
    assert ("bad print" in said(chosen)) != kept


def test_an_interval_finer_than_the_bars_is_a_warning():
    prices = walk(5, freq="15min")
    with pytest.warns(DataWarning, match="15 min apart"):
        finer = rk.realized_variance(prices, interval="1min")
    pd.testing.assert_series_equal(finer, rk.realized_variance(prices))
    assert "15 min apart" in str(select(prices, Choices(interval="1min")).warnings)


def test_rolls_are_named_and_jumps_at_any_time_are_not():
    rolled, jumpy = walk(200, freq="15min"), walk(200, freq="15min")
    for hour, day in enumerate(["2023-03-09", "2023-06-08", "2023-09-07"], 11):
        rolled[f"{day} 12:00" :] *= 1.012
        jumpy[f"{day} {hour}:00" :] *= 1.012
    with pytest.warns(DataWarning, match="3 jumps .*03-09 12:00.*06-08.*09-07.*roll"):
        rk.realized_variance(rolled)
    assert not select(jumpy).warnings


def test_a_split_is_named_where_the_night_counts_and_is_no_return():
    prices = walk(40)
    prices["2023-02-01":] /= 4
    with pytest.warns(DataWarning, match=r"split \(2023-02-01\)"):
        rk.realized_variance(prices, overnight=True)
    chosen = select(prices)
    assert not chosen.warnings and np.isnan(chosen.returns["2023-02-01"])
    assert "2023-02-01" in chosen.returns.attrs["warnings"][0]


def test_a_few_days_of_prices_stay_a_variance_with_their_prices_and_returns():
    prices = walk(22, night=0.01)
    prices.iloc[1000] *= 1.05
    chosen = select(prices, Choices(start="2023-01-09", session="10:00-16:00"))
    assert (chosen.proxy, len(chosen.series)) == ("realized", 17)
    expected = prices.drop(prices.index[1000])["2023-01-09":].between_time(
        "10:00", "16:00"
    )
    np.testing.assert_allclose(chosen.prices, expected)
    assert chosen.prices.attrs["session"] == "10:00-16:00"
    closes = np.log(prices.at_time("16:00"))
    np.testing.assert_allclose(chosen.returns, closes.diff()["2023-01-09":])


def test_returns_come_from_the_adjusted_close_and_skip_long_gaps(daily):
    daily = daily.drop(daily.index[100:160])
    adjusted = (daily["close"] * np.linspace(0.9, 1, 340)).rename("Adj Close")
    chosen = select(daily["close"], Choices(kind="price"), beside=adjusted)
    expected = np.log(adjusted).diff()
    expected.iloc[100] = np.nan
    np.testing.assert_allclose(chosen.returns, expected)


def test_a_volatility_takes_its_returns_from_beside_it(daily):
    variance, returns = rk.garman_klass(daily), np.log(daily["close"]).diff()
    for beside in (daily["close"], returns.rename("x"), 100 * returns.rename("ret")):
        np.testing.assert_allclose(select(variance, beside=beside).returns, returns)
    for other in (daily["close"].rename("Gold"), variance.rename("close"), None):
        assert select(variance, beside=other).returns is None
    np.testing.assert_allclose(select(100 * returns[1:]).returns, returns[1:])


def test_intraday_variances_lose_their_time_of_day():
    times = walk(100, freq="15min").index
    plain = pd.Series(np.exp(rk.fbm(len(times), 0.1, rng=0)), times, name="rv")
    shaped = plain * np.tile(1 + 5 * np.linspace(-1, 1, 27) ** 2, 100)
    chosen = select(shaped)
    pd.testing.assert_series_equal(chosen.variances, shaped)
    assert np.log(chosen.series / select(plain).series).std() < 1e-12
    assert np.log(chosen.series / plain).std() < 0.2 * np.log(shaped / plain).std()
    assert "time of day" in str(select(shaped[: 27 * 3]).warnings)


def test_the_ibexs_bars_are_noisier_than_its_kernel_and_give_a_lower_h(shared_data):
    """The figures that the guide quotes for a file which cannot be shipped."""
    table = rk.read_table(shared_data / "layouts" / "investing_en_IBEX.csv")
    if not (data_folder() / "OxfordRV20220628.rData").exists():
        pytest.skip("The 31 indices are not in the cache, and tests do not download")
    with quietly():
        ranges = rk.garman_klass(table.rename(columns={"Price": "Close"}))
        both = pd.concat([ranges, rk.load_oxford_man()[".IBEX"]], axis=1, join="inner")
        from_bars, from_kernel = (
            rk.fit_volatility(x, measure="realized", simulations=0)
            for _, x in both.dropna().items()
        )
    assert from_bars.hurst == pytest.approx(0.05, abs=0.02)
    assert from_kernel.hurst == pytest.approx(0.15, abs=0.02)
    assert 2.5 < from_bars.noise_variance / from_kernel.noise_variance < 3.5

    errors = np.log(both.iloc[:, 0] / both.iloc[:, 1]).dropna()
    assert errors.autocorr() == pytest.approx(0.06, abs=0.005)
