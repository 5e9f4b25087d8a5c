"""Each option that the reader advises, typed just as it is printed, reads the file."""

import ast
import io
import re
import shlex

import pandas as pd
import pytest

from rksh_nb.cli.commands import main
from rksh_nb.core.remedies import called_from
from rksh_nb.files.reading import read_series

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = (
    "column",
    "symbol",
    "dayfirst",
    "decimal",
    "encoding",
    "sheet",
    "date_column",
    "duplicates",
    "where",
    "date_origin",
)
KEYWORD = re.compile(rf"\b({'|'.join(OPTIONS)})=('[^']*'|True|False)")
FLAG = re.compile(r'--(?:day|month)first|--[a-z-]+ (?:"[^"]*"|\.|[\w/]+)')


def two_sheets():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        for title, value in (("First half", 1.5), ("Second half", 2.5)):
            pd.DataFrame({"x": [value]}).to_excel(writer, sheet_name=title, index=False)
    return content.getvalue()


# The file, the options given, and what each remedy in the message must then read.
ADVICE = {
    "day or month": ("Date,x\n01/03/2020,1\n02/02/2020,2\n", {}, [[2, 1], [1, 2]]),
    "decimals or thousands": ('Date,x\n2020-01-02,"1,234"\n', {}, [[1234], [1.234]]),
    "a slip": ("x;y\n" + "1.5;\n" * 10 + "1,500;\n", {}, [[1.5] * 10 + [1500]]),
    "points": ("x\n55.630\n56.423\n", {}, [[55630, 56423]]),
    "column": ("Date,in x,b\n2020-01-02,1,2\n", {}, [[1]]),
    "a vague name": ("Date,Ab,AB\n2020-01-02,1,2\n", {"column": "ab"}, [[1]]),
    "symbol": ("Date,Ticker,x\n2020-01-02,^A B,1\n2020-01-02,C,2\n", {}, [[1]]),
    "two keys": (
        "Date,a,b,x\n"
        + "".join(
            f"2020-01-02,{a},{b},{i}\n"
            for i, (a, b) in enumerate(["pq", "pr", "sr"], 1)
        ),
        {},
        [[1], [1]],
    ),
    "day numbers": ("date,x\n18262,1\n18263,2\n", {}, [[1, 2]]),
    "duplicates": ("Date,x\n2020-01-03,1\n2020-01-03,2\n", {}, [[1], [2]]),
    "dates": (
        "Bought on,Sold on,x\n2020-01-02,2020-03-02,1\n2020-01-03,2020-03-01,2\n",
        {},
        [[1, 2]],
    ),
    "sheet": (two_sheets(), {}, [[1.5]]),
    "table": ('{"a b": [1.5, 2.5], "c": [1, 2, 3]}', {}, [[1.5, 2.5]]),
    "no such encoding": ("x\n1.5\n", {"encoding": "klingon"}, [[1.5]]),
    "wrong encoding": ("é\n1.5\n".encode("cp1252"), {"encoding": "utf-8"}, [[1.5]]),
}


def message(file, options):
    try:
        return " ".join(read_series(file, **options).attrs["notes"])
    except ValueError as error:
        return str(error)


def as_keywords(text):
    return [{name: ast.literal_eval(value)} for name, value in KEYWORD.findall(text)]


def as_flags(text, file):
    """The options that the command's own parser makes of each flag in `text`."""
    assert not KEYWORD.search(text)
    command, found = main.commands["analyze"], []
    for flag in FLAG.findall(text):
        words = [str(file), *shlex.split(flag)]
        given = command.make_context("analyze", words).params
        columns = given.pop("column", None) or given.pop("columns", None)
        options = {x: given[x] for x in OPTIONS if given.get(x) not in (None, ())}
        found.append(options | ({"column": columns[0]} if columns else {}))
    return found


def remedies(file, options, caller):
    with called_from(caller):
        text = message(file, options)
    return as_flags(text, file) if caller == "command" else as_keywords(text)


@pytest.mark.parametrize("caller", ["function", "command"])
@pytest.mark.parametrize("name", ADVICE)
def test_following_the_advice(save, name, caller):
    content, given, expected = ADVICE[name]
    file = save(content)
    advised = remedies(file, given, caller)
    assert [read_series(file, **given | x).tolist() for x in advised] == expected


@pytest.mark.parametrize("caller", ["function", "command"])
def test_one_number_or_two(save, caller):
    file = save("17,24\n19,5\n")
    one, two = remedies(file, {}, caller)
    assert read_series(file, **one).tolist() == [17.24, 19.5]
    assert read_series(file, 1, **two).tolist() == [24, 5]


@pytest.mark.parametrize("caller", ["function", "command"])
@pytest.mark.parametrize(
    "given", [{"symbol": "A"}, {"sheet": "A"}, {"dayfirst": False}], ids=str
)
def test_leaving_out_the_option_that_is_blamed(save, given, caller):
    file = save("Date,x\n31/01/2020,1.5\n")
    assert remedies(file, given, caller) == [given]
    assert read_series(file).tolist() == [1.5]


HEAD = "Date,x\n2020-01-02,1.5\n"
EDITS = {
    "empty it to drop the row": (HEAD + "2020-01-03,oops\n", HEAD + "2020-01-03,\n"),
    "delete that row": (HEAD + "2020-02-30,1.6\n", HEAD),
    "needs quotation marks": (
        HEAD + "2020-01-03,1,234.5\n2020-01-06,1.5\n",
        HEAD + '2020-01-03,"1,234.5"\n2020-01-06,1.5\n',
    ),
    "Write them as 2020-01-31": ("Date,x\nweek one,1.5\n", HEAD),
}


@pytest.mark.parametrize("advice", EDITS)
def test_editing_the_file_as_advised(save, advice):
    before, after = EDITS[advice]
    assert advice in message(save(before), {})
    assert read_series(save(after))["2020-01-02"] == 1.5
