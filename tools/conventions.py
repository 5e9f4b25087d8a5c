"""The rules that a notebook keeps, so that it reads well on the site and in Jupyter.

Usage: python tools/conventions.py [PAGE ...], to hear only about those pages.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import book
import cells
import markup
import prose
from signatures import LINE_LENGTH

LARGEST_NOTEBOOK = 1_000_000  # bytes

UNWANTED_OUTPUT = {
    "a warning": r":\d+: \w*Warning: ",
    "a progress bar": r"\r(?!\n)|\d+%\||it/s\]|jupyter\.widget",
    "a local path": (
        r"(?<![\w/:.<~)\]])/[A-Za-z][\w.-]*/[\w.-]+|\b[A-Z]:\\\w|site-packages"
    ),
}
# JupyterLab would show these as they are typed, or could not run what they hold.
QUARTO_ONLY = r"^:::|(?<![\w`])@[a-z][\w-]+|\{#[\w-]+\}|<details"


def _output_problems(output: dict[str, Any]) -> Iterator[str]:
    data = output.get("data", {})
    texts = [output.get("text", ""), *(data[kind] for kind in data if "text/" in kind)]
    text = "\n".join([*data, *map("".join, texts)])
    text = re.sub(r"base64,[\w+/=]+", "", text)  # a picture can spell anything
    if output["output_type"] == "error" or output.get("name") == "stderr":
        yield f"an error or a message to stderr: {text.strip()[:60]!r}"
    for name, pattern in UNWANTED_OUTPUT.items():
        if match := re.search(pattern, text):
            yield f"{name}: {match.group()!r}"


def _long_lines(text: str) -> Iterator[str]:
    for line in text.splitlines():
        if len(line.rstrip()) > LINE_LENGTH:
            yield f"a line of over {LINE_LENGTH} characters: {line.strip()[:40]!r}"


def _figure_problems(options: dict[str, Any], figures: int) -> Iterator[str]:
    if figures or "fig-cap" in options:
        if figures != 1:
            yield "a caption needs exactly one saved figure"
        for name in ("label", "fig-cap", "fig-alt"):
            if not options.get(name):
                yield f"a figure with no {name}"
    if any(re.search(r"[\x00-\x1f]", str(value)) for value in options.values()):
        yield "a backslash in a double-quoted option: double it, or use single quotes"


def _shown_cell_problems(cell: dict[str, Any]) -> Iterator[str]:
    """What is wrong with a code cell that the book's readers see."""
    source, outputs = cell["source"], cell["outputs"]
    figures = sum("image/png" in output.get("data", {}) for output in outputs)
    yield from _figure_problems(cells.options(source), figures)
    if cells.has_flag(source, "slow") and cells.only_assigns_constants(source):
        yield "the full size is on show: hide this cell and the quick one"
    for output in outputs:
        yield from _long_lines("".join(output.get("text", "")))
        html = "".join(output.get("data", {}).get("text/html", ""))
        if re.match(r'<div>\s*<style scoped>\s*\.dataframe|<style type="text', html):
            yield "a bare DataFrame: give it a caption with core.typesetting.table"


def _markdown_problems(text: str) -> Iterator[str]:
    if found := re.search(QUARTO_ONLY, re.sub(r"`+[^`]*`+", "", text), re.MULTILINE):
        yield f"{found.group()!r} does not read well in JupyterLab"


def _cell_problems(cell: dict[str, Any], is_internal: bool) -> Iterator[str]:
    for output in cell.get("outputs", []):
        yield from _output_problems(output)
    if is_internal:
        return
    if cell["cell_type"] == "markdown":
        yield from _markdown_problems(cell["source"])
    elif cell["cell_type"] == "code" and not cells.has_flag(cell["source"], "hide"):
        yield from _shown_cell_problems(cell)


def notebook_problems(root: Path, source: str) -> Iterator[str]:
    """Each rule that the notebook nbs/`source` breaks."""
    path = root / "nbs" / source
    saved = book.read_cells(path)
    for number, cell in enumerate(saved):
        for fault in _cell_problems(cell, book.is_internal(source)):
            yield f"cell {number}: {fault}"
    text = "".join(cell["source"] for cell in saved if cell["cell_type"] == "markdown")
    tags = [int(tag) for tag in markup.TAG.findall(re.sub(r"`+[^`]*`+", "", text))]
    if tags != list(range(1, len(tags) + 1)):
        yield f"the equations are numbered {tags}, and not in order from 1"
    if path.stat().st_size > LARGEST_NOTEBOOK:
        yield f"it has over {LARGEST_NOTEBOOK:,} bytes"
    if book.is_chapter(source):
        ratio, least = prose.balance(path).ratio, prose.LEAST_WORDS_PER_LINE
        if ratio < least:
            yield f"{ratio:.1f} words of prose for each line of code, and not {least}"


def sidebar_problems(root: Path) -> Iterator[str]:
    listed, present = book.sidebar(root), book.sources(root)
    for page in listed:
        if page not in present:
            yield f"_quarto.yml: {page} does not exist"
    for page in present:
        if page not in listed and not book.is_internal(page):
            yield f"_quarto.yml: {page} is not listed"
    for name, count in Counter(map(book.output_name, present)).items():
        if count > 1:
            yield f"_quarto.yml: {count} pages would be written to {name}"


def readme_problems(root: Path) -> Iterator[str]:
    text = (root / "README.md").read_text(encoding="utf-8")
    for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
        if not (root / link).exists():
            yield f"README.md: the link to {link} leads nowhere"


def problems(root: Path) -> list[str]:
    """What can be found wrong with the pages under `root` without rendering them."""
    found = [*sidebar_problems(root), *readme_problems(root)]
    for source in book.sources(root):
        if source.endswith(".ipynb"):
            found += [f"nbs/{source}: {f}" for f in notebook_problems(root, source)]
    return found


if __name__ == "__main__":
    chosen = tuple(sys.argv[1:]) or ("",)
    if wrong := [each for each in problems(Path.cwd()) if each.startswith(chosen)]:
        sys.exit("\n".join(wrong))
    print("The notebooks keep the conventions.")
