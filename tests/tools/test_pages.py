"""What the processor makes of a notebook, and what is done after Quarto."""

import json
from pathlib import Path

import finish_site
import markup
import pages
import prose
import pytest
import yaml
from notebooks import FIGURE, code, printed, shown, write


@pytest.fixture(autouse=True)
def in_the_project(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])  # nbdev reads its settings.ini


@pytest.fixture
def page(tmp_path):
    def body(*cells, name="03_demo.ipynb"):
        _, _, *rest = pages.processed(write(tmp_path, name, "# Title", *cells))
        return [cell for cell in rest if cell.source]

    return body


def sources(cells):
    return [cell.source for cell in cells]


def test_the_first_cell_gives_the_title_and_keeps_its_text(tmp_path):
    first = "# 1. Title\n\n> In brief.\n\nYou need [this](references.bib#key)."
    matter, preamble, text = pages.processed(write(tmp_path, "01_a.ipynb", first))
    assert next(yaml.safe_load_all(matter.source)) == {
        "title": "1. Title",
        "description": "In brief.",
        "chapter-number": "1",
        "nocite": "@key",
        "output-file": "a.html",
    }
    assert 'href="notebooks/01_a.ipynb' in preamble.source
    assert text.source.startswith("You need [[this](#ref-key)")


def test_exported_code_shows_without_its_lists_and_imports_fold(page):
    function = 'def one():\n    """One.\n\n    Returns\n    -------\n    int\n    """'
    imports, exported = page(
        code("#| default_exp demo"),
        code("#| export\nimport os\nif os:\n    import re"),
        code("import sys"),
        code(f"#| export\n{function}"),
        code("#| hide\nconcealed = 1"),
    )
    assert imports.source.startswith("#| code-fold: true")
    assert imports.source.endswith("import re\n\nimport sys")
    assert exported.source == 'def one():\n    """One."""'


@pytest.mark.parametrize(
    ("written", "seen"),
    [
        ("use_style()\nrng = 1", ["rng = 1"]),
        ("assert (\n    x\n)", []),
        ("for x in y:\n    assert x\nz", ["z"]),
        ("for x in y:\n    assert x\n    print(x)", ["for x in y:\n    print(x)"]),
        ("x = 1\n# It is one.\nassert x == 1\n\nx", ["x = 1\n\nx"]),
        ("x = 1; assert x", ["x = 1; assert x"]),
        ("def f(x):\n    assert x", ["def f(x):\n    assert x"]),
        ("x = 1\ntable(x.T, 'Caption.')", ["x = 1"]),
        ("table(measure(), 'Caption.')", ["table(measure(), 'Caption.')"]),
        ("test_close(x, 1)", ["test_close(x, 1)"]),
    ],
)
def test_scaffolding_is_hidden(page, written, seen):
    assert sources(page(code(written))) == seen


def test_an_internal_page_keeps_its_asserts_and_leaves_the_search(tmp_path):
    path = write(tmp_path, "core/a.ipynb", "# A", code("assert x"))
    matter, *_, check = pages.processed(path)
    assert "search: false" in matter.source and check.source == "assert x"


def test_a_solution_is_folded_with_its_output_up_to_the_next_exercise(page):
    cells = page(
        "**Solution.** So.",
        code("1", printed("1")),
        "**Exercise 2.**",
        "**Solution.** No.",
    )
    start, end = pages.SOLUTION_START, pages.SOLUTION_END
    assert sources(cells) == [
        start,
        "So.",
        "1",
        end,
        "**Exercise 2.**",
        start,
        "No.",
        end,
    ]
    assert cells[2].outputs


def test_a_shell_call_becomes_a_command_to_paste(page):
    command, result = page(code('shell("rksh demo")', printed("$ rksh demo\nH 0.3\n")))
    assert command.source == "```sh\nrksh demo\n```"
    assert "echo: false" in result.source
    (html,) = result.outputs[0]["data"]["text/markdown"]
    assert '<pre class="terminal">H 0.3\n</pre>' in html


def test_a_commands_sentences_are_joined_and_its_tables_are_not():
    sentence, table = "Read   One <b> two three\n       four.", "a   1   2\n    3   4"
    assert markup.terminal(f"{sentence}\n{table}") == (
        '<pre class="terminal"><span style="--indent: 7ch">'
        f"Read   One &lt;b&gt; two three four.</span>{table}\n</pre>"
    )


def test_hidden_code_is_folded_where_shown_code_needs_it(page):
    size, setup, _ = page(
        code("#| hide\nruns = 1"),
        code("#| hide\n#| slow\nruns = 100"),
        code("#| hide\ndef draw(): return [runs for _ in 'a']\nassert draw()"),
        code("#| hide\nchecked = item = 1"),
        code("for item in draw():\n    print(item)\nassert checked"),
    )
    assert "size of the" in size.source and size.source.endswith("runs = 100")
    assert "code-fold: true" in setup.source and "assert" not in setup.source


def test_a_classs_methods_follow_its_example_under_their_own_headings(page):
    cells = "## `Rolling`", code("1"), "## `fbm`"
    _, example, members, _ = page(*cells, name="reference/all.ipynb")
    assert example.source == "1"
    assert "### `Rolling.plot` {#rk-Rolling-plot .member}" in members.source


def test_a_figure_folds_its_code_and_has_its_caption_once(page):
    outputs = shown("image/png", "AAAA"), shown("text/markdown", "**Figure.** A line.")
    (cell,) = page(code(FIGURE + "draw()", *outputs))
    assert "code-fold: true" in cell.source and len(cell.outputs) == 1


def test_tables_are_numbered_through_text_and_outputs(page):
    table = "**Table.** Two\nlines.\n\n| a |\n|---|\n| 1 |"
    text, cell = page(table, code("table(t, '')", shown("text/markdown", table)))
    assert "echo: false" in cell.source
    assert text.source == "| a |\n|---|\n| 1 |\n\n: Two lines. {#tbl-1}\n"
    assert "{#tbl-2}" in "".join(cell.outputs[0]["data"]["text/markdown"])


def test_names_link_to_the_reference_and_it_links_to_their_source(page, tmp_path):
    entry = write(tmp_path, "reference/all.ipynb", "# All", "## `fbm`")
    text = "".join(sources(pages.processed(entry)))
    assert "(../00_selfsimilarity.ipynb#source-fbm)" in text
    text, anchor, _ = page("Use `fbm`.", code("#| export\ndef fbm(): pass"))
    assert text.source == "Use [`fbm`](reference/all.ipynb#rk-fbm)."
    assert anchor.source == "[]{#source-fbm}"


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("`rk.fbm(9, 0.1)` and `rk.subsample`", 2),
        ("`subsample`, `subsample=5` and `fbm_diameter`", 0),
        ("## The `fbm` function", 0),
        ("[the `fbm` function](a.ipynb)", 0),
        ("```python\n# `fbm`\nx = '`fbm`'\n```", 0),
    ],
)
def test_only_names_in_running_text_are_linked(text, links):
    targets = dict.fromkeys(["fbm", "subsample"], "TARGET")
    linked = markup.outside_fences(text, lambda part: markup.names(part, targets))
    assert linked.count("TARGET") == links


def test_only_what_is_on_show_counts_as_prose_or_code(tmp_path):
    path = write(
        tmp_path,
        "01_a.ipynb",
        "# Title\n\nOne [two](a.ipynb) $a + b$.\n\n$$\nc + d\n$$\n\n```python\nx\n```",
        code("a = 1\n\nassert a\nb = 2"),
        code(FIGURE + "draw()"),
        "**Solution.** Not these.",
        code("c = 3"),
    )
    assert prose.balance(path) == (3, 3)


def test_downloads_are_the_readers_notebooks_as_written(tmp_path):
    chapter = write(tmp_path, "01_a.ipynb", "# A", code("#| hide\nruns = 1"))
    write(tmp_path, "core/b.ipynb", "# B")
    finish_site.copy_notebooks(tmp_path, tmp_path / "site")
    (copy,) = (tmp_path / "site").rglob("*.ipynb")
    assert copy.read_bytes() == chapter.read_bytes()


def test_the_search_knows_an_entry_by_its_name(tmp_path):
    index = tmp_path / "search.json"
    entry = {"href": "a.html#rk-fbm", "title": "Simulators", "text": "fbm\nSource\nIt"}
    index.write_text(json.dumps([entry]))
    finish_site.tune_search(index)
    assert json.loads(index.read_text()) == [entry | {"title": "rk.fbm", "text": "It"}]


def test_the_search_knows_each_method_once(tmp_path):
    index = tmp_path / "search.json"
    index.write_text(json.dumps([{"href": "a.html#rk-Rolling", "text": ""}]))
    for _ in range(2):  # as a preview does
        finish_site.tune_search(index)
    found = [d for d in json.loads(index.read_text()) if d["title"] == "Rolling.plot"]
    assert [document["href"] for document in found] == ["a.html#rk-Rolling-plot"]
