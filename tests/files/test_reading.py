"""Containers, options, refusals and limits of the file reader."""

import bz2
import gzip
import io
import logging
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

from rksh_nb.core.errors import DataWarning, InputError
from rksh_nb.files import archives, errors
from rksh_nb.files.reading import (
    AmbiguousFileError,
    choose_series,
    read_series,
    read_table,
)

pytestmark = pytest.mark.filterwarnings("error")
DAYS = pd.bdate_range("2020-01-02", periods=40, name="Date")
CLOSE = pd.Series(
    np.random.default_rng(1).uniform(1, 2, 40).round(3), DAYS, name="Close"
)
CSV = CLOSE.to_csv(lineterminator="\n").encode()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred():
    content, entry = io.BytesIO(), tarfile.TarInfo("data/a.csv")
    entry.size = len(CSV)
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(CSV))
    return content.getvalue()


def workbook(sheets, **options):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="openpyxl") as writer:
        for title, frame in sheets.items():
            frame.to_excel(writer, sheet_name=title, **options)
    return content.getvalue()


def with_line(number, line):
    lines = CSV.decode().splitlines()
    lines[number - 1] = line
    return "\n".join(lines) + "\n"


def assert_close(series, expected=CLOSE):
    assert series.tolist() == expected.tolist()
    assert series.index.tolist() == expected.index.tolist()


NOTES = pd.DataFrame({"About": ["Made in 2020", 3, "Source: a test"]})
CONTAINERS = {
    "gzip": lambda: gzip.compress(CSV),
    "bzip2": lambda: bz2.compress(CSV),
    "xz": lambda: lzma.compress(CSV),
    "tar": tarred,
    "zip from a Mac": lambda: zipped(
        {"a.csv": CSV, "__MACOSX/._a.csv": "x", "README.txt": "x"}
    ),
    "workbook": lambda: workbook(
        {"Notes": NOTES, "Data": CLOSE}, startrow=3, startcol=1
    ),
    "zipped workbook": lambda: zipped({"a.xlsx": workbook({"Data": CLOSE})}),
    "CSV in one column": lambda: workbook(
        {"Data": pd.Series(CSV.decode().splitlines())}, index=False, header=False
    ),
    "parquet": lambda: CLOSE.to_frame().to_parquet(),
    "parquet with a zone": lambda: (
        CLOSE.tz_localize("Asia/Tokyo").to_frame().to_parquet()
    ),
    "parquet of dates": lambda: CLOSE.set_axis(DAYS.date).to_frame().to_parquet(),
    "parquet of text": lambda: CLOSE.reset_index().astype(str).to_parquet(),
    "parquet of periods": lambda: CLOSE.to_period("D").to_frame().to_parquet(),
    "utf-32": lambda: CSV.decode().encode("utf-32"),
    "old Mac": lambda: CSV.replace(b"\n", b"\r"),
    "two files joined": lambda: b"\xef\xbb\xbf" + CSV + b"\xef\xbb\xbf" + CSV,
    "totals and notes": lambda: CSV + b'Total,61.5\n\n"Source: a, b, c\n',
    "footnotes with figures": lambda: CSV + b"2020 total,3\n1) provisional,2020\n",
    "stamp below": lambda: CSV + b"09/03/2020 10:15\n",
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_containers(save, name):
    assert_close(read_series(save(CONTAINERS[name]())))


REFUSALS = [
    (b"", "empty"),
    (b"\n \n", "empty"),
    ("Date,Close\n", "no rows of numbers"),
    ("Exceeded the daily hits limit", "Exceeded"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
    (b"\xd0\xcf\x11\xe0" + bytes(100), "The workbook is damaged"),
    ("\n<!DOCTYPE html><p>404</p>", "web page"),
    ('{"Note": "5 calls a minute"}', "JSON"),
    (gzip.compress(CSV)[:-20], "cannot be unpacked"),
    (zipped({"a.csv": CSV})[:-30], "cannot be unpacked"),
    (zipped({"a.csv": CSV, "b.csv": CSV}), "several files"),
    (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
    (zipped({"README.txt": "x"}), "no data file"),
    (zipped({"mimetype": "x", "content.xml": "x"}), "kind of office document"),
    (
        with_line(9, "2020-01-13 25:61,1.5"),
        "'2020-01-13 25:61' on line 9 is not a valid time",
    ),
    (b"PAR1 and no more", "Parquet file is damaged"),
    (with_line(2, "2020-01-02,about 1.5"), "'about 1.5' on line 2"),
    (with_line(9, "2020-01-13,1.5x"), "'1.5x' on line 9"),
    (with_line(41, "2020-02-26,inf"), "'inf' on line 41"),
    (with_line(9, '2020-01-13,"1,5"'), "'1,5' on line 9"),
    (with_line(9, '2020-01-13,"1,500"'), "'1,500' on line 9, which looks like a slip"),
    (with_line(9, "2020,1.5"), "'2020' on line 9"),
    (with_line(2, "2020-01-O2,1.5"), "'2020-01-O2' on line 2"),
    (with_line(9, "2020-02-30,1.5"), "'2020-02-30' on line 9"),
    (with_line(9, "0202-01-13,1.5"), "'0202-01-13' on line 9"),
    (with_line(2, ",1.5"), "no date or time on line 2"),
    (with_line(9, ",1.5"), "no date or time on line 9"),
    (with_line(9, "2020-01-13,1,5"), "3 cells on line 9"),
    (with_line(9, '2020-01-13,"1.5'), "quotation mark on line 9"),
    (with_line(30, "Date,Volume"), "second table seems to start on line 30"),
    ("x\nabout 1.5\n1.6\n1.7\n", "'about 1.5' on line 2"),
    ("1.5\n1.6\noops\n1.7\n", "'oops' on line 3"),
    ("Date a b\n2020-01-02 1 2\n2020-01-03 2\n2020-01-06 1 2\n", "2 cells on line 3"),
    (
        "Date,Close\n27/02/20,1\n28/02/20,2\n31/02/20,3\n02/03/20,4\n",
        "'31/02/20' on line 4",
    ),
    ("Date,Close\nweek one,1.5\nweek two,1.6\n", "no known form"),
    ("Date,Open,Close\n2020-01-02,1.5,\n2020-01-03,1.6,\n", "'Close' has no values"),
    (CLOSE.to_csv(date_format="%d-%b"), "have no year"),
    (
        ",x\n202001,1.5\n202002,1.6\n\nAnnual\n,x\n2020,3.1\n",
        "second table seems to start on line 6",
    ),
    ("x\n15.2%\n0.153\n15.4%\n", "fraction among percentages"),
    (CLOSE.to_frame().T.to_csv(), "Transpose"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=[x[1] for x in REFUSALS])
def test_refusals(save, content, message):
    with pytest.raises(ValueError, match=message) as caught:
        read_series(save(content))
    assert type(caught.value) is InputError


def test_no_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="There is no file"):
        read_series(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="is a folder"):
        read_series(tmp_path)


@pytest.mark.parametrize(
    "option",
    [
        {"column": "Opne"},
        {"column": 7},
        {"column": -1},
        {"column": 0},
        {"column": 1.0},
        {"symbol": "X"},
        {"sheet": 0},
        {"decimal": ";"},
        {"decimal": ","},
        {"dayfirst": "yes"},
        {"encoding": "klingon"},
        {"duplicates": "mean"},
        {"date_column": "Close"},
    ],
    ids=str,
)
def test_bad_options(save, option):
    with pytest.raises(ValueError):
        read_series(save(CSV), **option)


AMBIGUITIES = [
    ("Date,x\n01/03/2020,1\n02/02/2020,2\n", "dayfirst", {True: [2, 1], False: [1, 2]}),
    ('Date,x\n2020-01-02,"1,234"\n', "decimal", {".": [1234], ",": [1.234]}),
    ("Date\tx\n2020-01-02\t987\n2020-01-03\t1.012\n", "decimal", {",": [987, 1012]}),
    ("Datum\tx\n13.01.2020\t1.012\n", "decimal", {",": [1012], ".": [1.012]}),
    ("Date,x\n200113,1\n200114,2\n", "dayfirst", {False: [1, 2]}),
    ("17,24\n19,5\n", "decimal", {",": [17.24, 19.5]}),
    ("Date,AAPL,C\n2020-01-02,1,2\n", "column", {"c": [2], 1: [1], "2": [2]}),
    ("Date,AAPL,V\n2020-01-02,1,2\n", "column", {"V": [2]}),
    ("Date,Bid,Ask\n2020-01-02,1,2\n", "column", {" ASK": [2]}),
    ("Date,Close,Volatility\n2020-01-02,1,2\n", "column", {"volatility": [2]}),
    (
        "Date,x\n2020-01-03,1\n2020-01-03,2\n2020-01-02,3\n",
        "duplicates",
        {"first": [3, 1], "last": [3, 2]},
    ),
    (
        "Date,Ticker,x\n2020-01-02,A,1\n2020-01-02,NA,2\n",
        "symbol",
        {"a": [1], "NA": [2]},
    ),
    ("Date,Land,x\n2020-01-02,Chile,1\n2020-01-02,Peru,2\n", "symbol", {"Peru": [2]}),
    (
        "Bought,Sold,x\n2020-01-02,2020-03-02,1\n2020-01-03,2020-03-01,2\n",
        "date_column",
        {"sold": [2, 1], 0: [1, 2]},
    ),
    (
        workbook({"A": CLOSE[:2] * 0 + 1, "B": CLOSE[:2] * 0 + 2}),
        "sheet",
        {"b": [2, 2], 0: [1, 1]},
    ),
]


@pytest.mark.parametrize(
    ("content", "option", "answers"), AMBIGUITIES, ids=[x[1] for x in AMBIGUITIES]
)
def test_the_named_option_settles_it(save, content, option, answers):
    file = save(content)
    for read in (read_series, lambda file: choose_series(read_table(file))):
        with pytest.raises(AmbiguousFileError, match=f"{option}=") as caught:
            read(file)
        assert pickle.loads(pickle.dumps(caught.value)).option == option
    for answer, expected in answers.items():
        assert read_series(file, **{option: answer}).tolist() == expected


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_weekends_settle_day_and_month(save, form):
    series = read_series(save(CLOSE[:7].to_csv(date_format=form)))
    assert_close(series, CLOSE[:7])
    assert (
        f"read {'day' if form[1] == 'd' else 'month'} first" in series.attrs["notes"][1]
    )


@pytest.mark.parametrize("untouched", ["%m/%d/%Y", "%Y-%m-%d"])
def test_half_swapped_dates_are_refused(save, untouched):
    days = [day.strftime("%Y-%d-%m" if day.day <= 12 else untouched) for day in DAYS]
    with pytest.raises(ValueError, match="swapped day and month"):
        read_series(save(CLOSE.set_axis(days).to_csv()))


@pytest.mark.parametrize("form", ["csv", "parquet", "abbreviations"])
def test_clock_changes(save, form):
    def read(stamps):
        frame = pd.DataFrame({"time": stamps, "close": np.arange(len(stamps)) + 0.5})[
            ::-1
        ]
        style = "%F %T %Z" if form == "abbreviations" else None
        content = (
            frame.to_parquet() if form == "parquet" else frame.to_csv(date_format=style)
        )
        series = read_series(save(content))
        assert series.tolist() == sorted(frame["close"])
        return series.index

    stamps = pd.date_range(
        "2020-10-28", "2020-11-04", freq="30min", tz="America/New_York"
    )
    assert (np.diff(read(stamps)) == pd.Timedelta("30min")).all()
    session = stamps[stamps.indexer_between_time("09:30", "16:00")]
    assert read(session).tolist() == session.tz_localize(None).tolist()


def test_unix_times_that_change_unit(save):
    stamps = [
        int(day.timestamp()) * (10**3 if i < 20 else 10**6)
        for i, day in enumerate(DAYS)
    ]
    assert_close(read_series(save(CLOSE.set_axis(stamps).to_csv(header=False))))


def test_a_cut_download_loses_its_last_row(save):
    series = read_series(
        save("Date,Close,Volume\n2020-01-02,17.5,1\n2020-01-03,18.5,1\n2020-01-06,1")
    )
    assert series.tolist() == [17.5, 18.5]
    assert "line 4, is incomplete" in series.attrs["notes"][1]


@pytest.mark.parametrize(
    "text", [",".join(map(str, CLOSE)), str(CLOSE.to_numpy())], ids=["line", "printed"]
)
def test_a_vector_written_across(save, text):
    assert read_series(save(text)).tolist() == CLOSE.tolist()


def test_a_point_that_nothing_settles_is_a_decimal_point_and_is_reported(save):
    series = read_series(save("x\n55.630\n56.423\n"))
    assert (
        series.tolist() == [55.63, 56.423]
        and "decimal=','" in series.attrs["notes"][-1]
    )


def test_one_day_with_no_header(save):
    series = read_series(save("20200113;09:35;1,6\n20200113;09:30;1,5\n"))
    assert series.tolist() == [1.5, 1.6] and series.index[0] == pd.Timestamp(
        "2020-01-13 09:30"
    )


def test_a_bad_open_does_not_hide_bars_with_no_header(save):
    walk = np.random.default_rng(0).normal(size=400).cumsum().reshape(40, 10)
    bars = pd.DataFrame([walk[:, 0], walk.max(axis=1), walk.min(axis=1), walk[:, -1]]).T
    bars = bars.set_axis(DAYS).astype(object)
    bars.iloc[5, 0] = "oops"
    assert read_series(save(bars.to_csv(header=False))).tolist() == walk[:, -1].tolist()


def test_a_trades_number_is_not_its_time(save):
    rows = [
        f"{1_207_691_977 + i},{CLOSE[day]},{day.timestamp():.0f}000"
        for i, day in enumerate(DAYS)
    ]
    assert_close(read_series(save("\n".join(rows)), 1))


def test_a_ticker_selects_beside_a_securitys_number(save):
    file = save("PERMNO,date,TICKER,PRC\n11,20200102,A,1.5\n12,20200102,B,2.5\n")
    assert (
        read_series(file, symbol="B").tolist()
        == read_series(file, symbol="12").tolist()
        == [2.5]
    )


def test_a_formula_in_place_of_the_first_date_is_skipped(save):
    series = read_series(save(with_line(2, "#NAME?,1.5")))
    assert_close(series, CLOSE[1:])
    assert "skipped, first on line 2" in series.attrs["notes"][1]


@pytest.mark.parametrize("name", ["gzip", "workbook", "parquet", "totals and notes"])
def test_damage_gives_a_series_or_a_value_error(save, name):
    rng, whole, refused = np.random.default_rng(0), CONTAINERS[name](), 0
    for _ in range(25):
        damaged = np.frombuffer(whole, np.uint8).copy()
        damaged[rng.integers(len(whole), size=3)] = rng.integers(256, size=3)
        try:
            assert np.isfinite(read_series(save(damaged.tobytes()))).all()
        except ValueError as error:
            assert type(error) in (InputError, AmbiguousFileError)
            refused += 1
    assert refused


def test_what_was_done_is_reported_quietly(save, caplog, capsys):
    with caplog.at_level(logging.INFO, "rksh_nb"):
        series = read_series(save(with_line(5, "2020-01-07,n/a")))
    assert_close(series, CLOSE.drop("2020-01-07"))
    assert series.attrs == {
        "column": "Close",
        "dropped": 1,
        "role": "close",
        "notes": caplog.messages,
    }
    assert "dropped 1" in caplog.text
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("rv5", "realized variance"),
        ("Volatilität", "volatility"),
        ("log_return", "return"),
        ("log_rv", None),
        ("x", None),
    ],
)
def test_roles(save, name, role):
    assert read_series(save(CLOSE.rename(name).to_csv())).attrs["role"] == role


def test_one_bad_column_does_not_lose_the_others(save):
    file = save("Date,A,B\n2020-01-02,1.5,2.5\n2020-01-03,,2.6x\n2020-01-06,1.7,2.7\n")
    assert read_series(file, "A").tolist() == [1.5, 1.7]
    with pytest.warns(DataWarning, match="'2.6x' on line 3"):
        table = read_table(file)
    assert list(table) == ["A"] and list(table.attrs["unreadable"]) == ["B"]
    assert choose_series(table, 1).attrs["dropped"] == 1
    with pytest.raises(ValueError, match="line 3"):
        choose_series(table, 2)


def test_long_files_are_pivoted(save):
    wide = pd.DataFrame({"A": CLOSE, "B": 2 * CLOSE[5:]})
    long = (
        wide.stack()
        .dropna()
        .rename_axis(["Date", "Symbol"])
        .to_frame("Close")
        .assign(Volume=7)
    )
    for content in (long.to_csv(), long.to_parquet()):
        table = read_table(save(content))
        np.testing.assert_array_equal(table, wide)
        assert_close(choose_series(table, "B"), wide["B"].dropna())
        assert read_table(save(content), column="volume").max().to_dict() == {
            "A": 7,
            "B": 7,
        }
        assert list(read_table(save(content), symbol="B")) == ["Close", "Volume"]


def test_several_tickers_under_two_header_rows(save):
    pair = pd.DataFrame({"AAA": CLOSE, "BBB": 2 * CLOSE})
    frame = pd.concat(
        {"Close": pair, "Open": pair + 1}, axis=1, names=["Price", "Ticker"]
    )
    for content in (frame.to_csv(), frame.to_parquet(), workbook({"Data": frame})):
        assert_close(read_series(save(content), symbol="BBB"), 2 * CLOSE)
        assert_close(read_series(save(content), "Close AAA"))
        with pytest.raises(AmbiguousFileError, match="column='Close AAA'"):
            read_series(save(content))


def test_blocks_side_by_side_keep_their_own_dates(save):
    frame = pd.concat([CLOSE[10:].reset_index(), CLOSE.reset_index()], axis=1)
    table = read_table(save("AAA,,BBB,\n" + frame.to_csv(index=False)))
    assert_close(table["Close AAA"].dropna(), CLOSE[10:])
    assert_close(table["Close BBB"])


def test_numbers_typed_as_text_among_a_sheets_own(save):
    mixed = pd.Series([1.234, "1.234,5", 2], DAYS[:3], name="Kurs")
    assert read_series(save(workbook({"Daten": mixed}))).tolist() == [1.234, 1234.5, 2]


def test_a_series_that_starts_late_in_a_long_file(save):
    stamps = pd.date_range("2020-01-01", periods=5000, freq="min")
    frame = pd.DataFrame({"x": np.arange(5000) / 8}, stamps).where(lambda x: x > 500)
    assert_close(read_series(save(frame.to_csv()), "x"), frame["x"].dropna())


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS"])
@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda data: zipped({"a.csv": data})]
)
def test_limits_apply_to_what_is_unpacked(save, monkeypatch, limit, pack):
    file = save(pack(CSV * 100))
    monkeypatch.setattr(errors, limit, 2000)
    with pytest.raises(ValueError, match="over the limit"):
        read_series(file)


@pytest.mark.parametrize("name", ["workbook", "parquet"])
def test_limits_apply_to_binary_formats(save, monkeypatch, name):
    file = save(CONTAINERS[name]())
    monkeypatch.setattr(errors, "MAX_BYTES", 4 * file.stat().st_size)
    monkeypatch.setattr(errors, "MAX_ROWS", 30 if name == "parquet" else 1000)
    with pytest.raises(ValueError, match="over the limit"):
        read_series(file)


@pytest.mark.parametrize("pack", [bytes, lambda data: zipped({"a.csv": data})])
def test_a_high_forecast_does_not_refuse_a_file_within_the_limit(
    save, monkeypatch, pack
):
    values = [1.5] * 1000 + [1234.5625] * 300
    file = save(pack("".join(f"{value}\n" for value in values).encode()))
    monkeypatch.setattr(archives, "_CHUNK", 400)
    monkeypatch.setattr(archives, "_FAIR_SAMPLE", 400)
    monkeypatch.setattr(errors, "MAX_ROWS", len(values))
    assert read_series(file).tolist() == values
    monkeypatch.setattr(errors, "MAX_ROWS", len(values) - 1)
    with pytest.raises(ValueError, match="over the limit"):
        read_series(file)


def test_a_huge_stream_is_refused_before_its_end(save):
    # Had the reader gone on to the end, it would have reported the damage there.
    stream = gzip.compress(b"1" * 2**24) * 600 + b"damage"
    with pytest.raises(ValueError, match="over the limit of 4 GiB"):
        read_series(save(stream))
