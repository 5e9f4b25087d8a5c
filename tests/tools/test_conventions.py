"""The conventions pass a sound notebook, and find each fault that is planted."""

from pathlib import Path

import conventions
import pandas as pd
import pytest
from notebooks import FIGURE, code, printed, shown, write

ROOT = Path(__file__).resolve().parents[2]
IMAGE = shown("image/png", "AAAA")
SOUND = [
    "# 1. Sound\n\n> In brief.\n\nYou need nothing. Mail `a@b` or use `@cache`.",
    "## What is *H*, then?\n\n$$\na = b \\tag{1}\n$$\n\nSee [equation (1)](#eq-1).",
    "[Above](#What-is-H,-then?), [a figure](#fig-one), [code](core/inner.ipynb).",
    "As [they (2025)](references.bib#bianchi2025) show.",
    code("#| export\ndef shown(): pass"),
    code(FIGURE + "1", IMAGE),
    code("1", printed("01/02/2020 https://example.org/a/b")),
    code("1", shown("text/html", '<img alt="A" src="data:image/png;base64,a+/bc/de">')),
    "**Exercise 1.** Why?",
    "**Solution.** [Because](01_sound.ipynb#eq-1).",
]
FAULTS = {
    "order": ("$$ a \\tag{2} $$", "not in order"),
    "callout": ("::: {.callout-tip}\nx\n:::", "JupyterLab"),
    "at_sign": ("As @bianchi2025 show.", "JupyterLab"),
    "stderr": (code("1", printed("careful", "stderr")), "stderr"),
    "warning": (code("1", printed("x.py:3: RuntimeWarning: overflow")), "a warning"),
    "progress": (code("1", printed(" 40%|####")), "a progress bar"),
    "path": (code("1", printed("Wrote /home/user/vix.png")), "a local path"),
    "wide_output": (code("1", printed("x" * 89)), "over 88"),
    "uncaptioned": (code(FIGURE.replace("fig-cap", "a") + "1", IMAGE), "no fig-cap"),
    "undescribed": (code(FIGURE.replace("fig-alt", "a") + "1", IMAGE), "no fig-alt"),
    "unexecuted": (code(FIGURE + "1"), "exactly one saved figure"),
    "escape": (code('#| code-summary: "$\\alpha$"\n1'), "a backslash"),
    "size": (code("#| slow\nruns = 100"), "the full size is on show"),
    "frame": (code("1", shown("text/html", pd.DataFrame([1])._repr_html_())), "bare"),
    "heavy": (code(FIGURE + "1", shown("image/png", "A" * 10**6)), "1,000,000 bytes"),
    "09_terse": (code("a = 1\nb = 2"), "words of prose for each line"),
}


@pytest.fixture(scope="module")
def problems(tmp_path_factory):
    root = tmp_path_factory.mktemp("site")
    write(root, "01_sound.ipynb", *SOUND)
    write(root, "core/inner.ipynb", "# Inner", code("1", IMAGE))
    write(root, "reference/index.ipynb", "# Reference")
    write(root, "unlisted.ipynb", "# Unlisted")
    for name, (cell, _) in FAULTS.items():
        write(root, f"{name}.ipynb", f"# {name}", cell)
    listed = [{"auto": "01_*"}, "missing.ipynb", *(f"{name}.ipynb" for name in FAULTS)]
    listed.append("reference/index.ipynb")
    (root / "_quarto.yml").write_text(f"website: {{sidebar: {{contents: {listed}}}}}")
    (root / "README.md").write_text("[a](nbs/01_sound.ipynb) [b](gone.md) [c](a://b)")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)  # nbdev reads the project's settings.ini
        return conventions.problems(root)


def test_sound_pages_pass(problems):
    assert not [p for p in problems if p.startswith(("nbs/01_sound", "nbs/core/inner"))]


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_found(problems, name):
    (found,) = [each for each in problems if each.startswith(f"nbs/{name}.ipynb")]
    assert FAULTS[name][1] in found


def test_the_sidebar_and_readme_are_checked(problems):
    assert [problem for problem in problems if not problem.startswith("nbs/")] == [
        "_quarto.yml: missing.ipynb does not exist",
        "_quarto.yml: unlisted.ipynb is not listed",
        "README.md: the link to gone.md leads nowhere",
    ]
