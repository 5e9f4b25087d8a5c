"""Keyed tables, ticks, day numbers and vendors' headings, against plain pandas."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pytest

from rksh_nb.core.errors import InputError
from rksh_nb.files.reading import (
    AmbiguousFileError,
    ohlc_columns,
    read_series,
    read_table,
)

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parents[1] / "cases" / "vendors"
DAYS = pd.bdate_range("2020-01-01", periods=300, name="date")
RNG = np.random.default_rng(0)
PRICE = pd.Series(100 * np.exp(RNG.normal(0, 0.01, 300).cumsum()), DAYS).round(2)
VIX = pd.Series(RNG.uniform(10, 30, 300).round(2), DAYS, name="vix")


def notes(series):
    return " ".join(series.attrs["notes"])


def assert_same(series, expected):
    assert list(series.items()) == list(expected.items())


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("london_midnight_in_utc.csv", pd.bdate_range("2021-01-04", "2024-06-14")),
        ("tokyo_midnight.json", DAYS),
        ("r_day_numbers.csv", pd.date_range("2020-01-01", periods=300)),
        ("serials_1904.xlsx", DAYS),
        ("stata_leap_seconds.dta", DAYS),
        ("stata_repeated_labels.dta", DAYS),
        ("stata_business_calendar.dta", pd.RangeIndex(300)),
        ("zstd.rds", DAYS),
    ],
)
def test_the_dates_of_each_case(name, days):
    assert read_series(CASES / name).index.tolist() == days.tolist()


WRITERS = {
    "naive": lambda x: x.tz_localize(None).to_csv(),
    "marked": lambda x: x.to_csv(),
    "newest first": lambda x: x[::-1].to_csv(date_format="%FT%TZ"),
    "unix": lambda x: x.set_axis(x.index.as_unit("ms").asi8).to_csv(header=False),
    "parquet": lambda x: x.to_frame().to_parquet(),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "Asia/Kolkata", "Pacific/Auckland", "America/Chicago"]
)
def test_midnights_in_utc(save, zone, writer):
    stored = VIX.tz_localize(zone).tz_convert("UTC")
    assert_same(read_series(save(WRITERS[writer](stored))), VIX)


def test_a_close_in_utc_keeps_its_day(save):
    closes = VIX.shift(16, "h").tz_localize("America/New_York").tz_convert("UTC")
    assert_same(read_series(save(closes.to_csv())), VIX)


def test_a_stated_zone_settles_a_market_with_no_weekends(save):
    daily = VIX.set_axis(pd.date_range("2020-01-01", periods=300, name="date"))
    text = daily.tz_localize("Pacific/Auckland").to_json(orient="table")
    assert json.loads(text)["data"][0]["date"].startswith("2019-12-31T11")
    assert_same(read_series(save(text)), daily)


@pytest.mark.parametrize("first", ["1990-01-02", "2020-01-01"])
@pytest.mark.parametrize(
    ("origin", "zero"),
    [("r", "1970"), ("stata", "1960"), ("excel", "1899-12-30"), ("1904", "1904")],
)
def test_day_numbers(save, origin, zero, first):
    dated = VIX.set_axis(pd.bdate_range(first, periods=300, name="date"))
    file = save(dated.set_axis((dated.index - pd.Timestamp(zero)).days).to_csv())
    assert_same(read_series(file), dated)
    assert f"date_origin='{origin}'" in notes(read_series(file))


def test_the_origin_can_be_given():
    series = read_series(CASES / "r_day_numbers.csv", date_origin="stata")
    assert series.index[0] == pd.Timestamp("1960") + pd.Timedelta(days=18262)


def test_a_business_calendar_is_named():
    assert "calendar" in notes(read_series(CASES / "stata_business_calendar.dta"))


@pytest.mark.parametrize(
    ("name", "column", "keys"),
    [
        ("om_surface.csv", "impl_volatility", ["days", "delta"]),
        ("om_historical.csv", "volatility", ["days"]),
        ("bars_by_venue.csv", "close", ["publisher_id"]),
    ],
)
def test_a_series_for_each_key(name, column, keys):
    with pytest.raises(AmbiguousFileError, match=", ".join(map(repr, keys))) as caught:
        read_series(CASES / name)
    assert "duplicates" not in str(caught.value)
    table = read_table(CASES / name)
    for values, rows in pd.read_csv(CASES / name).groupby(keys):
        where, symbol = dict(zip(keys, values, strict=True)), "/".join(map(str, values))
        assert read_series(CASES / name, where=where).tolist() == rows[column].tolist()
        assert table.pop(symbol).dropna().tolist() == rows[column].tolist()
    assert table.columns.empty


def test_one_key_leaves_the_others():
    file = CASES / "om_surface.csv"
    assert list(read_table(file, where="delta=-50")) == ["30", "91"]
    assert list(read_table(file, symbol="91")) == ["-50", "-25", "25", "50"]
    assert read_table(file, symbol="ABC").shape[1] == 8
    with pytest.raises(InputError, match="No row has '-30' in 'days'"):
        read_table(file, where="days=-30")


@pytest.mark.parametrize("typed", [False, True])
@pytest.mark.parametrize(
    "labels", [(0.25, 0.5), tuple(pd.to_datetime(["2022", "2023"]))]
)
def test_fractions_and_dates_as_keys_beside_tickers(save, labels, typed):
    long = pd.concat(
        (VIX + i + j / 2).to_frame().assign(ticker=ticker, point=label)
        for i, ticker in enumerate("AB")
        for j, label in enumerate(labels)
    ).sort_index(kind="stable")
    file = save(long.to_parquet() if typed else long.to_csv())
    assert read_table(file).shape == (300, 4)
    where = {"ticker": "B", "point": str(labels[1]).removesuffix(" 00:00:00")}
    np.testing.assert_allclose(read_series(file, where=where), VIX + 1.5)


def test_stacked_series_with_no_key_are_not_to_be_merged(save):
    with pytest.raises(AmbiguousFileError, match="stack several") as caught:
        read_series(save(pd.concat([VIX, VIX + 1]).to_csv()))
    assert "duplicates" not in str(caught.value)


def test_categories_from_polars():
    file = CASES / "polars_categorical.feather"
    rows = pyarrow.feather.read_table(file).to_pylist()
    for symbol, values in read_table(file).items():
        assert values.dropna().tolist() == [
            x["vix"] for x in rows if x["symbol"] == symbol
        ]
    assert list(read_table(file)) == ["VIX", "B"]


def test_a_column_that_cannot_be_converted_is_named(save):
    table = pa.table({"date": DAYS, "vix": VIX, "depth": [[1, 2]] * 300})
    pyarrow.feather.write_feather(table, content := io.BytesIO())
    assert "'depth'" in notes(read_series(save(content.getvalue())))


def test_a_sound_file_is_not_called_damaged():
    with pytest.raises(InputError, match=r"not read.*RAW.*table alone"):
        read_series(CASES / "workspace_with_raw.RData")


def test_a_renamed_ticker():
    series = read_series(CASES / "ticker_renamed.csv")
    assert (
        series.tolist() == pd.read_csv(CASES / "ticker_renamed.csv")["Close"].tolist()
    )
    assert "'OLDCO', 'NEWCO'" in notes(series)
    assert len(read_series(CASES / "ticker_renamed.csv", symbol="NEWCO")) == 60


@pytest.mark.parametrize(
    ("symbols", "factor", "more", "joined"),
    [
        (("AAA", "BBB"), 1, {}, True),
        (("AAA", "BBB"), 3, {}, False),
        (("AAA", "BBB"), 3, {"permno": 10107}, True),
        (("AAA", "BBB"), 3, {"currency": "USD"}, False),
        (("NGH20", "NGJ20"), 1.3, {}, True),
    ],
)
def test_symbols_are_joined_on_evidence(save, symbols, factor, more, joined):
    close = PRICE * np.repeat([1, factor], 150)
    frame = pd.DataFrame({"symbol": np.repeat(symbols, 150), "close": close, **more})
    table = read_table(save(frame[::-1].to_csv()))
    assert ("close" in table) == joined != (set(table) == set(symbols))


def test_symbols_years_apart_are_not_joined(save):
    frame = pd.DataFrame({"symbol": np.repeat(["A", "B"], 150), "close": PRICE})
    frame.index = DAYS[:150].append(DAYS[150:] + pd.Timedelta(weeks=100))
    assert list(read_table(save(frame.to_csv()))) == ["A", "B"]


@pytest.mark.parametrize("order", [range(11), [0, 1, 6, 2, 7, 3, 8, 4, 9]], ids=str)
def test_bars_of_the_bid_and_the_ask(save, order):
    written = pd.read_csv(CASES / "bid_ask_bars.csv", header=None)
    table = read_table(save(written[list(order)].to_csv(header=False, index=False)))
    bars = table[list(ohlc_columns(table).values())]
    np.testing.assert_array_equal(bars, written[[1, 2, 3, 4]])


def test_headings_of_one_line_each():
    file = CASES / "risklab_raw.txt"
    written = pd.read_csv(file, sep=" ", header=None, skiprows=6, parse_dates=[1])
    assert_same(read_series(file, 2), written.set_index(1)[2])


def test_a_currency_is_no_name(save):
    series = read_series(CASES / "datastream.csv")
    assert (len(series), series.attrs["role"]) == (600, "volatility")
    assert read_series(save(",SPX\n,USD\n" + VIX.to_csv(header=False))).name == "SPX"


@pytest.mark.parametrize(
    ("name", "header", "price"),
    [
        ("trades_same_second.csv", 0, lambda x: x.groupby("timestamp")["price"].last()),
        ("bid_ask_ticks.csv", 0, lambda x: (x["Bid"] + x["Ask"]) / 2),
        ("quotes_with_sizes.csv", 0, lambda x: (x["BID"] + x["OFR"]) / 2),
        ("aggtrades.csv", None, lambda x: x[1]),
        ("kibot_ticks.txt", None, lambda x: x[2]),
        ("polygon_flat.csv", 0, lambda x: x["close"]),
    ],
)
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_trades_and_quotes(save, name, header, price, step):
    lines, top = (CASES / name).read_text().splitlines(), int(header is not None)
    series = read_series(save("\n".join(lines[:top] + lines[top:][::step])))
    np.testing.assert_allclose(series, price(pd.read_csv(CASES / name, header=header)))
    assert series.attrs["role"] == "close" and series.index[0].year in (2024, 2025)


STAMPS = pd.Timestamp("2024-01-15 09:30") + pd.to_timedelta(
    RNG.integers(1, 99_000, 300).cumsum(), "ms"
)
QUOTES = {
    "no header": ("", "{t:%Y%m%d %H%M%S}{ms},{bid},{ask},0"),
    "a pair in front": ("", "EUR/USD,{t:%Y%m%d %T}.{ms},{bid},{ask}"),
    "two stamps": (
        "symbol,timestamp,local_timestamp,ask_amount,ask_price,bid_price,bid_amount",
        "X,{us},{late},{size},{ask},{bid},{size}",
    ),
    "venues": (
        "ask_exchange,ask_price,bid_exchange,bid_price,sip_timestamp,trf_timestamp",
        "{size},{ask},{size},{bid},{us}000,{late}000",
    ),
    "an empty last": (
        "<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>",
        "{t:%Y.%m.%d}\t{t:%T}.{ms}\t{bid}\t{ask}\t\t",
    ),
    "an unknown word for time": ("bidPrice,askPrice,at", "{bid},{ask},{us}"),
}


@pytest.mark.parametrize("name", QUOTES)
def test_the_mid_of_other_vendors(save, name):
    header, row = QUOTES[name]
    rows = [
        row.format(
            t=t,
            ms=f"{t.microsecond // 1000:03}",
            us=t.value // 1000,
            late=t.value // 1000 + 250,
            bid=bid,
            ask=round(bid + 0.02, 2),
            size=1 + t.second % 7,
        )
        for t, bid in zip(STAMPS, PRICE, strict=True)
    ]
    series = read_series(save("\n".join([header, *rows]).strip("\n") + "\n"))
    np.testing.assert_allclose(series, PRICE + 0.01)
    assert series.index.tolist() == STAMPS.tolist()


def test_a_side_that_is_blank_stands_and_one_that_is_zero_does_not(save):
    quotes = pd.DataFrame({"bid": PRICE, "ask": PRICE + 1}).set_axis(STAMPS)
    quotes.iloc[5, 0], quotes.iloc[9, 1] = np.nan, 0
    series = read_series(save(quotes.to_csv()))
    assert series.iloc[5] == pytest.approx((PRICE.iloc[4] + PRICE.iloc[5] + 1) / 2)
    assert STAMPS[9] not in series.index and series.attrs["dropped"] == 1


def test_two_assets_with_the_same_stamps_are_not_merged(save):
    trades = PRICE.set_axis(STAMPS).rename("price")
    with pytest.raises(AmbiguousFileError, match="is repeated"):
        read_series(save(pd.concat([trades, 2 * trades]).to_csv()))


def test_days_in_utc_that_were_moved_to_a_zone(save):
    moved = VIX.tz_localize("UTC").tz_convert("America/New_York")
    assert_same(read_series(save(moved.to_csv())), VIX)


def test_day_numbers_with_a_thousands_mark_are_not_passed_over(save):
    with pytest.raises(InputError, match="no known form"):
        read_series(save('date,vix\n"43,861",12.5\n"43,862",12.6\n'))


def test_an_id_is_not_the_last_price(save):
    ids = {"first_trade_id": np.arange(300), "last_trade_id": np.arange(300) + 1}
    trades = pd.DataFrame({"price": PRICE, "quantity": VIX, **ids}).set_axis(STAMPS)
    assert read_series(save(trades.to_csv())).name == "price"


def test_a_market_that_trades_on_sundays_keeps_them(save):
    opens = VIX.shift(-1, "D").shift(7, "h").tz_localize("UTC")
    assert_same(read_series(save(opens.to_csv())), VIX.shift(-1, "D"))
