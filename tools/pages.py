"""How a notebook becomes a page of the site. settings.ini hands this to nbdev.

nbdev's own processors hide exported code. A book has to show the code beside the
formula, and hide the scaffolding instead.
"""

import ast
import itertools
import re
from pathlib import Path
from typing import Any

import book
import cells
import markup
import reference
from execnb.nbio import mk_cell, read_nb
from nbdev.processors import FilterDefaults

# A browser opens its own <details> by keyboard, which it does not do for a callout.
SOLUTION_START = (
    '```{=html}\n<details class="solution"><summary>Solution</summary>\n```'
)
SOLUTION_END = "```{=html}\n</details>\n```"
DOWNLOAD_TEXT = "Download this notebook"
INSTALL = 'pip install ".[book]"'

_TITLE = re.compile(r"# (.*)\n*(?:> (.*)\n*)?")
_SOLUTION = re.compile(r"\*\*Solution\.?\*\*\.?\s*")
_AFTER_SOLUTION = re.compile(r"\*\*Exercise|#+ ")
_NUMPYDOC_SECTIONS = re.compile(
    r'\n\n +(?:Parameters|Attributes|Returns|Raises)\n +---.*?"""', re.DOTALL
)


def _markdown(text: str) -> Any:
    return mk_cell(text, "markdown")


def _raw_html(html: str) -> str:
    return f"```{{=html}}\n{html}\n```"


def _set_option(cell: Any, name: str, value: str) -> None:
    """Give a cell a Quarto option, unless its author has chosen."""
    if name not in cells.options(cell.source):
        cell.source = f"#| {name}: {value}\n{cell.source}"


def _source_anchors(source: str) -> list[Any]:
    """An anchor for each public name that a cell defines, for the reference's links."""
    defined = []
    for statement in cells.statements(source):
        match statement:
            case (
                ast.FunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.AnnAssign(target=ast.Name(id=name))
                | ast.Assign(targets=[ast.Name(id=name)])
            ) if reference.is_public(name):
                defined.append(f"[]{{#source-{name}}}")
    return [_markdown("".join(dict.fromkeys(defined)))] if defined else []


def _as_terminal(cell: Any, commands: list[str]) -> list[Any]:
    """A cell of `shell(...)` calls as commands to paste, above their output."""
    _set_option(cell, "echo", "false")
    for output in cell.outputs:
        if "text" in output:
            printed = re.sub(r"(?m)^\$ .*\n", "", "".join(output["text"]))
            data = {"text/markdown": [_raw_html(markup.terminal(printed))]}
            output.clear()
            output.update(output_type="display_data", metadata={}, data=data)
    shown = _markdown("\n".join(["```sh", *commands, "```"]))
    shown.commands_ = commands  # for run_downloads; nbdev saves no name that ends in _
    return [shown, cell]


def _for_readers(cell: Any) -> list[Any]:
    """A code cell of the book, without its scaffolding."""
    if commands := cells.shell_commands(cell.source):
        return _as_terminal(cell, commands)
    if "export" in cell.directives_:
        cell.source = _NUMPYDOC_SECTIONS.sub('"""', cell.source)
        return [cell]
    if cells.code(shown := cells.without_scaffolding(cell.source)):
        cell.source = shown
        return [cell]
    _set_option(cell, "echo", "false")
    return [cell] if cell.outputs else []


def _is_hidden(cell: Any) -> bool:
    return "hide" in cell.directives_ or cells.options(cell.source).get("echo") is False


def _reveal(cell: Any) -> None:
    cell.directives_.pop("hide", None)
    cell.source = re.sub(r"(?m)^# ?\| ?echo:.*\n", "", cell.source)
    is_size = "slow" in cell.directives_ and cells.only_assigns_constants(cell.source)
    summary = "The size of the simulations" if is_size else "Code that later cells need"
    _set_option(cell, "code-summary", summary)
    _set_option(cell, "code-fold", "true")


def _reveal_what_is_needed(page: list[Any]) -> None:
    """Fold a hidden cell that shown code depends on, so that the page can be pasted."""
    needed: set[str] = set()
    for cell in reversed(page):
        if cell.cell_type != "code" or cells.shell_commands(cell.source):
            continue
        shown = cells.without_scaffolding(cell.source)
        if _is_hidden(cell) and cells.binds(shown) & needed:
            _reveal(cell)
        if not _is_hidden(cell):
            needed = cells.needed_before(shown, needed)


def _with_members(page: list[Any]) -> list[Any]:
    """A page of the reference, with a class's methods after its examples."""
    result, waiting = [], ""
    for cell in page:
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            result.append(_markdown(waiting))
            waiting = reference.members(reference.name_in(cell.source))
        result.append(cell)
    return [*result, _markdown(waiting)]


def _fold(cell: Any) -> None:
    if cells.only_imports(cell.source) and "\n" in cells.code(cell.source):
        _set_option(cell, "code-summary", "Imports")
        _set_option(cell, "code-fold", "true")
    elif "fig-cap" in cells.options(cell.source):
        _set_option(cell, "code-summary", "Code for the figure")
        _set_option(cell, "code-fold", "true")


def _join_imports(page: list[Any]) -> list[Any]:
    """Neighbouring cells of imports as one, so that the reader meets a single fold."""
    joined: list[Any] = []
    for cell in page:
        pair = [*joined[-1:], cell]
        if joined and all(map(_is_shown_imports, pair)):
            joined[-1].source += f"\n\n{cells.code(cell.source)}"
        else:
            joined.append(cell)
    return joined


def _is_shown_imports(cell: Any) -> bool:
    return bool(cell.cell_type == "code") and cells.only_imports(cell.source)


def _is_saved_caption(output: Any) -> bool:
    """Whether this is the caption that run_notebooks saves for JupyterLab."""
    text = "".join(output.get("data", {}).get("text/markdown", ""))
    return text.startswith("**Figure.**")


def _fold_solutions(page: list[Any]) -> list[Any]:
    folded, inside = [], False
    for cell in page:
        text = cell.source if cell.cell_type == "markdown" else ""
        lead = _SOLUTION.match(text)
        if inside and (lead or _AFTER_SOLUTION.match(text)):
            folded.append(_markdown(SOLUTION_END))
            inside = False
        if lead:
            folded.append(_markdown(SOLUTION_START))
            cell.source, inside = text[lead.end() :], True
        folded.append(cell)
    return [*folded, _markdown(SOLUTION_END)] if inside else folded


def _modules(folder: Path) -> str:
    """A list of the notebooks of a subpackage, which no sidebar shows."""
    lines = []
    for path in sorted([*folder.glob("*.ipynb"), *folder.glob("*/index.ipynb")]):
        title = _TITLE.match(book.read_cells(path)[0]["source"])
        if title and path != folder / "index.ipynb":
            link = f"[{title.group(1)}]({path.relative_to(folder).as_posix()})"
            summary = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", title.group(2) or "")
            lines.append(f"- {link}. {summary}")
    return "\n".join(["## Modules", "", *lines])


class BookPage:
    """The nbdev processor. nbdev makes one for each notebook, and calls `begin`."""

    def __init__(self, nb: Any) -> None:
        self.nb = nb
        self.root, self.source = book.locate(Path(nb.path_))
        self.targets = reference.targets(self.root, book.way_up(self.source))
        self.table_numbers = itertools.count(1)
        self.cited: set[str] = set()

    def begin(self) -> None:
        first, *rest = self.nb.cells
        if not (title := _TITLE.match(first.source)):
            raise ValueError(f"nbs/{self.source} must start with a '# Title' cell.")
        # nbdev keeps only the title and description of the cell that has them.
        opening = _markdown(first.source[title.end() :])
        first.source = title.group()
        if not book.is_internal(self.source):
            _reveal_what_is_needed(rest)
        rest = [cell for cell in rest if "hide" not in cell.directives_]
        if self.source.startswith("reference/"):
            rest = _with_members(rest)
        body = [
            shown
            for cell in [opening, *_join_imports(rest), *self._generated()]
            for shown in self._shown(cell)
        ]
        self.nb.cells = [first, self._preamble(), *_fold_solutions(body)]
        for number, cell in enumerate(self.nb.cells):
            cell.id = f"cell-{number}"
        self.nb.frontmatter_ = self._front_matter()

    def _generated(self) -> list[Any]:
        path = self.root / "nbs" / self.source
        if self.source == "reference/index.ipynb":
            return [_markdown(reference.index(self.root))]
        if book.is_internal(self.source) and path.stem == "index":
            return [_markdown(_modules(path.parent))]
        return []

    def _preamble(self) -> Any:
        up = book.way_up(self.source)
        if book.is_internal(self.source):
            text = (
                "This is the source of an internal module, which may change in any "
                f"release. See [what is public]({up}reference/index.ipynb)."
            )
        else:
            # The query stops Quarto from looking for a page of that name.
            href = f"{up}notebooks/{self.source}?download"
            text = (
                f'<a href="{href}" download>{DOWNLOAD_TEXT}</a>. It runs in any '
                f"folder, after `{INSTALL}` in a copy of the project."
            )
        return _markdown(f"::: {{.preamble}}\n{text}\n:::")

    def _shown(self, cell: Any) -> list[Any]:
        """What the page has in place of one cell."""
        if cell.cell_type == "markdown":
            cell.source = self._prose(cell.source)
        if cell.cell_type != "code":
            return [cell]
        if "default_exp" in cell.directives_:
            return []
        cell.metadata.pop("jupyter", None)
        cell.outputs = [each for each in cell.outputs if not _is_saved_caption(each)]
        for data in (output.get("data", {}) for output in cell.outputs):
            if "text/html" in data:  # for which Quarto would load remote scripts
                html = "".join(data.pop("text/html"))
                data["text/markdown"] = [_raw_html(html)]
            elif "text/markdown" in data:
                data["text/markdown"] = [self._prose("".join(data["text/markdown"]))]
        anchors = _source_anchors(cell.source) if "export" in cell.directives_ else []
        _fold(cell)
        return anchors + (
            [cell] if book.is_internal(self.source) else _for_readers(cell)
        )

    def _prose(self, text: str) -> str:
        self.cited.update(key for _, key in markup.CITATION.findall(text))
        text = markup.outside_fences(text, self._upgraded)
        targets = self.targets
        if self.source.startswith("reference/") and (own := reference.name_in(text)):
            text = reference.with_entry(text, own)
            targets = {name: link for name, link in targets.items() if name != own}
        return markup.outside_fences(text, lambda part: markup.names(part, targets))

    def _upgraded(self, text: str) -> str:
        text = markup.equations(markup.citations(markup.anchors(text)))
        return markup.captions(text, self.table_numbers)

    def _front_matter(self) -> dict[str, Any]:
        matter: dict[str, Any] = {}
        if self.cited:
            matter["nocite"] = ", ".join(f"@{key}" for key in sorted(self.cited))
        if book.is_internal(self.source):
            matter["search"] = False
        if book.is_chapter(self.source):
            matter["chapter-number"] = str(int(self.source[:2]))
        return matter


def processed(path: Path, *, skip_slow: bool = False) -> list[Any]:
    """A notebook's cells as nbdev_docs hands them to Quarto."""
    notebook = read_nb(path)
    if skip_slow:
        kept = (c for c in notebook.cells if not cells.has_flag(c.source, "slow"))
        notebook.cells = list(kept)
    FilterDefaults()(notebook)
    return list(notebook.cells)
