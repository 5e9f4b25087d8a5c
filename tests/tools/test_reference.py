"""The reference covers every public name, and its signatures are the code's own."""

import ast
import dataclasses
import inspect
from pathlib import Path

import book
import pytest
import reference
import signatures

import rksh_nb as rk

ROOT = Path(__file__).resolve().parents[2]


def is_called_by_users(symbol):
    if inspect.isclass(symbol):
        return dataclasses.is_dataclass(symbol) and not signatures.is_result(symbol)
    return callable(symbol)


CALLED = [name for name in rk.__all__ if is_called_by_users(getattr(rk, name))]


def test_every_public_name_has_one_entry():
    assert sorted(name for name, _ in reference.entries(ROOT)) == sorted(rk.__all__)


@pytest.mark.parametrize("name", rk.__all__)
def test_every_name_has_an_example_with_its_output(name):
    cells = book.read_cells(ROOT / "nbs" / dict(reference.entries(ROOT))[name])
    place = [reference.name_in(cell["source"]) for cell in cells].index(name)
    heading, example = cells[place : place + 2]
    assert "**Example.**" in heading["source"] and example["outputs"]
    assert name not in CALLED or f"rk.{name}(" in example["source"]


@pytest.mark.parametrize("name", CALLED)
def test_the_printed_signature_is_true(name):
    symbol = getattr(rk, name)
    printed = signatures.entry(name, symbol).split("```")[1].partition("\n")[2]
    arguments = ast.parse(f"def {printed.strip()}: ...").body[0].args
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            assert argument.annotation is not None
            argument.annotation = None
    rebuilt = inspect.signature(eval(f"lambda {ast.unparse(arguments)}: None"))
    true = inspect.signature(symbol).parameters.values()
    assert list(rebuilt.parameters.values()) == [
        each.replace(annotation=each.empty) for each in true
    ]
    assert inspect.getdoc(symbol)


def test_a_docstring_section_becomes_a_definition_list():
    def example():
        """Sum up.

        Raises
        ------
        ValueError
            If it is
            too short, under
            19. Add some.
        """

    assert signatures.entry("example", example).endswith(
        "Sum up.\n\n**Raises**\n\n`ValueError`\n"
        ":   If it is\n    too short, under 19. Add some."
    )


def test_a_class_shows_its_methods_and_knows_its_notebook():
    entry = reference.members("RandomizedKS")
    assert "RandomizedKS.subsample_size(length: int) -> int" in entry
    assert (
        signatures.home("RandomizedKS", rk.RandomizedKS)[0] == "02_ks_estimator.ipynb"
    )
