"""The reference. Under a heading such as "## `estimate`" goes that name's entry."""

import inspect
import re
from functools import cache
from pathlib import Path

import signatures
from book import read_cells

import rksh_nb

HEADING = re.compile(r"## `(\w+)`$", re.MULTILINE)


def is_public(name: str) -> bool:
    return name in rksh_nb.__all__


def name_in(text: str) -> str | None:
    """The name whose entry this Markdown cell asks for, if any."""
    heading = HEADING.match(text)
    return heading.group(1) if heading else None


@cache
def entries(root: Path) -> list[tuple[str, str]]:
    """Each name that has an entry, with the page that holds it."""
    return [
        (name, f"reference/{path.name}")
        for path in sorted((root / "nbs/reference").glob("*.ipynb"))
        for cell in read_cells(path)
        if cell["cell_type"] == "markdown" and (name := name_in(cell["source"]))
    ]


def targets(root: Path, way_up: str) -> dict[str, str]:
    """The link to each name's entry, from a page that is `way_up` below nbs/."""
    return {name: f"{way_up}{page}#rk-{name}" for name, page in entries(root)}


def with_entry(text: str, name: str) -> str:
    """A Markdown cell that starts with the heading for `name`, with its entry."""
    symbol = getattr(rksh_nb, name)
    notebook, defined = signatures.home(name, symbol)
    return "\n\n".join(
        [
            f"## `{name}` {{#rk-{name} .entry}}",
            f"[Source](../{notebook}#source-{defined}){{.source-link}}",
            signatures.entry(name, symbol),
            text.partition("\n")[2].strip(),
        ]
    ).strip()


def members(name: str | None) -> str:
    """The methods and properties of the class `name`, each under its own heading."""
    found = signatures.members(getattr(rksh_nb, name)) if name else {}
    return "\n\n".join(
        f"### `{name}.{key}` {{#rk-{name}-{key} .member}}\n\n"
        + signatures.entry(f"{name}.{key}", member)
        for key, member in found.items()
    )


def index(root: Path) -> str:
    """A table of all the names, each with the first sentence of its docstring."""
    rows = ["## All names", "", "| Name | What it is |", "|---|---|"]
    for name, _ in sorted(entries(root), key=lambda entry: entry[0].lower()):
        symbol = getattr(rksh_nb, name)
        text = inspect.getdoc(symbol) if callable(symbol) else "A table of functions."
        summary = " ".join((text or "").split("\n\n")[0].split()).replace("|", r"\|")
        rows.append(f"| `rk.{name}` | {summary} |")
    return "\n".join(rows)
