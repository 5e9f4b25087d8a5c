"""From the plain Markdown that JupyterLab shows to the kind that Quarto reads."""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from urllib.parse import unquote

FENCED = r"^(?P<fence>`{3,})[^\n]*\n.*?^(?P=fence)$"
CITATION = re.compile(r"\[([^\[\]]+)\]\((?:\.\./)*references\.bib#([^)\s]+)\)")
EQUATION = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
TAG = re.compile(r"\s*\\tag\{(\d+)\}")

_FRAGMENT = re.compile(r"(\]\((?:[\w./]+\.ipynb)?#)((?:[^()\s]|\([^()\s]*\))+)\)")
_CAPTIONED = re.compile(r"^\*\*Table\.\*\* ((?:.+\n)+)\n((?:\|.*\n?)+)", re.MULTILINE)
_LINK_OR_HEADING = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]\([^)]*\)|^#+ [^\n]*"
_NAME = re.compile(r"(?P<package>rk\.|rksh_nb\.)?(?P<name>\w+)(?P<rest>[(.\[].*)?")
# A line of prose, which may follow a label. A row of a table has more gaps than that.
_SENTENCE = re.compile(r"( *(?:\S+ )* +|)\S+(?: \S+){3,}")

# On their own, these more often mean an argument than the function of the same name.
_ALSO_ARGUMENTS = ("increments", "panel", "subsample")


def outside_fences(text: str, change: Callable[[str], str]) -> str:
    """`text` with `change` applied to everything but its fenced code."""
    parts, start = [], 0
    for fenced in re.finditer(FENCED, text, re.MULTILINE | re.DOTALL):
        parts += [change(text[start : fenced.start()]), fenced.group()]
        start = fenced.end()
    return "".join([*parts, change(text[start:])])


def citations(text: str) -> str:
    """Links into references.bib, as citations that show their entry on hover."""
    link = r'[\1](#ref-\2){role="doc-biblioref"}'
    return CITATION.sub(rf'[{link}]{{.citation data-cites="\2"}}', text)


def equations(text: str) -> str:
    r"""Displays with a `\tag{n}`, numbered in the margin and anchored at `#eq-n`."""

    def numbered(display: re.Match[str]) -> str:
        if not (tag := TAG.search(display.group())):
            return display.group()
        formula, number = TAG.sub("", display.group()), tag.group(1)
        return f"[{formula}[({number})]{{.tag}}]{{#eq-{number} .equation}}"

    return EQUATION.sub(numbered, text)


def anchors(text: str) -> str:
    """Links to headings, from JupyterLab's anchors to pandoc's."""

    def converted(link: re.Match[str]) -> str:
        kept = re.sub(r"[^\w.-]", "", unquote(link.group(2)).lower())
        identifier = re.sub(r"^[\W\d_]+", "", kept)
        return f"{link.group(1)}{identifier})"

    return _FRAGMENT.sub(converted, text)


def captions(text: str, numbers: Iterator[int]) -> str:
    """Tables under a paragraph that starts `**Table.**`, with that as their caption."""

    def captioned(table: re.Match[str]) -> str:
        caption, rows = " ".join(table.group(1).split()), table.group(2).rstrip()
        return f"{rows}\n\n: {caption} {{#tbl-{next(numbers)}}}\n"

    return _CAPTIONED.sub(captioned, text)


def names(text: str, targets: Mapping[str, str]) -> str:
    """Public names in backticks, linked to their `targets`."""

    def linked(match: re.Match[str]) -> str:
        code = _NAME.fullmatch(match.group("code") or "")
        if not code or code["name"] not in targets:
            return match.group()
        if code.group() in _ALSO_ARGUMENTS:
            return match.group()
        return f"[{match.group()}]({targets[code['name']]})"

    pattern = rf"{_LINK_OR_HEADING}|`(?P<code>[^`\n]+)`"
    return re.sub(pattern, linked, text, flags=re.MULTILINE)


def terminal(printed: str) -> str:
    """A command's output as HTML whose sentences wrap, and whose tables do not."""
    lines: list[tuple[int | None, str]] = []  # each with its indent, if it may wrap
    for line in printed.splitlines():
        indent = len(line) - len(line.lstrip())
        if indent and lines and lines[-1][0] == indent and "  " not in line.strip():
            lines[-1] = indent, f"{lines[-1][1]} {line.strip()}"
        else:
            sentence = _SENTENCE.fullmatch(line)
            lines.append((len(sentence.group(1)) if sentence else None, line))
    spans = (
        f"{html.escape(text)}\n"
        if hanging is None
        else f'<span style="--indent: {hanging}ch">{html.escape(text)}</span>'
        for hanging, text in lines
    )
    return f'<pre class="terminal">{"".join(spans)}</pre>'
