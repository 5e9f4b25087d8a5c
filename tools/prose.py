"""Print a chapter's words of prose for each line of code that its page shows.

Usage: python tools/prose.py [NOTEBOOK ...], by default for all the chapters.
Hidden code, folded code and solutions are not counted, nor are tables and displays.
"""

import re
import sys
from pathlib import Path
from typing import NamedTuple

import cells
import markup
from pages import SOLUTION_END, SOLUTION_START, processed

LEAST_WORDS_PER_LINE = 8

_FENCED = re.compile(markup.FENCED, re.MULTILINE | re.DOTALL)
_NOT_PROSE = re.compile(r"^\|.*|\]\([^)]*\)|\{[#.r][^}]*\}", re.MULTILINE)


class Balance(NamedTuple):
    words: int
    lines: int

    @property
    def ratio(self) -> float:
        return self.words / max(self.lines, 1)


def _words(text: str) -> int:
    text = re.sub(r"\$[^$]+\$", "formula", markup.EQUATION.sub("", text))
    return sum(any(map(str.isalnum, word)) for word in _NOT_PROSE.sub("", text).split())


def _lines(code: str) -> int:
    return sum(bool(line.strip()) for line in code.splitlines())


def balance(path: Path) -> Balance:
    """The prose and code that a reader meets without unfolding anything."""
    words = lines = 0
    in_solution = False
    for cell in processed(path):
        if cell.source in (SOLUTION_START, SOLUTION_END):
            in_solution = cell.source == SOLUTION_START
        elif in_solution or cell.source.startswith(":::"):
            continue
        elif cell.cell_type == "markdown":
            words += _words(_FENCED.sub("", cell.source))
            lines += sum(_lines(f.group()) - 2 for f in _FENCED.finditer(cell.source))
        elif cell.cell_type == "code" and not cells.is_out_of_sight(cell.source):
            lines += _lines(cells.code(cell.source))
    return Balance(words, lines)


if __name__ == "__main__":
    chapters = sorted(Path("nbs").glob("[0-9]*.ipynb"))
    for path in [Path(name) for name in sys.argv[1:]] or chapters:
        counted = balance(path)
        words, lines = counted
        print(f"{path}: {words} words / {lines} lines = {counted.ratio:.1f}")
