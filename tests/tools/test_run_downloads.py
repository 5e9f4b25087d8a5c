"""A guide is run from what its page shows, away from the checkout."""

import sys
from pathlib import Path

import run_downloads
from notebooks import code, printed, write

PYTHON = Path(sys.executable)


def test_a_guide_fails_if_its_shown_code_needs_a_hidden_file(tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])  # nbdev reads its settings.ini
    write(
        tmp_path,
        "guides/a.ipynb",
        "# A",
        code("#| hide\nopen('made.csv', 'w').close()\ndef shell(command): pass"),
        code("#| slow\n1 / 0"),
        code("shell('cat made.csv')", printed("")),
    )
    (_, whole), (_, pasted) = run_downloads.trials(tmp_path)
    assert run_downloads.failure(PYTHON, whole) is None
    assert "made.csv" in run_downloads.failure(PYTHON, pasted)


def test_python_in_the_text_is_pasted_too(tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    path = write(tmp_path, "guides/a.ipynb", "# A", code("x = 1"), "```python\nx\n```")
    assert list(run_downloads.pasted(path)) == ["x = 1", "x\n"]
