"""A function or class as Markdown: its signature as written, and its docstring."""

import ast
import dataclasses
import inspect
import re
from collections import ChainMap
from collections.abc import Mapping
from functools import cached_property
from textwrap import dedent, indent
from typing import Any

import rksh_nb

LINE_LENGTH = 88
_PROPERTIES = property, cached_property


class _Verbatim(str):
    """An annotation that prints as it was written, with no quotes."""

    __repr__ = str.__str__


def _written_types(symbol: Any) -> dict[str, str]:
    """Annotations from the source, where an alias such as `Seed` has its short name."""
    if inspect.isclass(symbol):
        owners = filter(dataclasses.is_dataclass, reversed(symbol.__mro__))
        body = [line for owner in owners for line in _definition(owner).body]
        fields = [line for line in body if isinstance(line, ast.AnnAssign)]
        return {
            ast.unparse(field.target): ast.unparse(field.annotation) for field in fields
        }
    function = _definition(symbol)
    written = {
        a.arg: a.annotation for a in ast.walk(function.args) if isinstance(a, ast.arg)
    }
    written["return"] = function.returns
    return {
        name: ast.unparse(node).strip("'") for name, node in written.items() if node
    }


def _definition(symbol: Any) -> Any:
    return ast.parse(dedent(inspect.getsource(symbol))).body[0]


def _call(name: str, symbol: Any) -> str:
    types, empty = _written_types(symbol), inspect.Parameter.empty
    parameters = [
        each.replace(annotation=_Verbatim(types[key]) if key in types else empty)
        for key, each in inspect.signature(symbol).parameters.items()
        if key != "self"
    ]
    returns = f" -> {types['return']}" if "return" in types else ""
    line = f"{name}{inspect.Signature(parameters)}{returns}"
    if len(line) <= LINE_LENGTH:
        return line
    # Laid out first with bare names, so that Python itself places the * and the /.
    bare = inspect.Signature(
        [each.replace(annotation=empty, default=empty) for each in parameters]
    )
    full = {each.name: str(each) for each in parameters}
    parts = [full.get(part.lstrip("*"), part) for part in str(bare)[1:-1].split(", ")]
    return "".join([f"{name}(\n", *(f"    {part},\n" for part in parts), f"){returns}"])


def is_result(symbol: Any) -> bool:
    """Whether this is a class that users are given, and do not call."""
    return inspect.isclass(symbol) and hasattr(symbol, "_repr_html_")


def _block(signature: str) -> str:
    return f"```{{.python .signature}}\n{signature}\n```"


def _signature(name: str, symbol: Any) -> str:
    """A call for what users call, and the fields for a result that they are given."""
    if isinstance(symbol, _PROPERTIES):
        text = name
    elif is_result(symbol):
        fields = _written_types(symbol).items()
        lines = [
            f"    {field}: {kind}"
            for field, kind in fields
            if not field.startswith("_")
        ]
        text = "\n".join([f"class {name}:", *lines])
    elif inspect.isclass(symbol) and not dataclasses.is_dataclass(symbol):
        text = f"class {name}({', '.join(base.__name__ for base in symbol.__bases__)})"
    else:
        text = _call(name, symbol)
    return _block(text)


_LISTS = {
    "Parameters",
    "Other Parameters",
    "Attributes",
    "Returns",
    "Yields",
    "Raises",
    "Warns",
}


def _definitions(section: str) -> str:
    """A numpydoc list as a definition list."""
    entries = []
    for term, text in re.findall(
        r"^(\S.*)\n?((?:^(?: .*)?\n)*)", section + "\n", re.MULTILINE
    ):
        # A wrapped line that starts "19." would begin a numbered list.
        unwrapped = re.sub(r"\n(?=\d+\.\s)", " ", dedent(text).strip() + " ").strip()
        meaning = indent(unwrapped, "    ")[1:]
        entries.append(f"`{term}`\n:{meaning}" if meaning else term)
    return "\n\n".join(entries)


def _described(symbol: Any) -> str:
    summary, *sections = re.split(
        r"^(.+)\n-{3,}\n", inspect.getdoc(symbol) or "", flags=re.M
    )
    parts = [summary.strip()]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        if title in _LISTS:
            text = _definitions(text)
        elif title == "Examples":
            text = f"```python\n{text.strip()}\n```"
        parts += [f"**{title}**", text.strip()]
    return "\n\n".join(parts)


def members(owner: Any) -> dict[str, Any]:
    """A class's methods and properties, less those listed under a public base."""
    if not inspect.isclass(owner):
        return {}
    ours = [each for each in owner.__mro__ if each.__module__.startswith("rksh_nb.")]
    public_bases = [base for base in ours[1:] if base.__name__ in rksh_nb.__all__]
    return {
        name: member
        for name, member in ChainMap(*(dict(vars(each)) for each in ours)).items()
        if not name.startswith("_")
        and not any(hasattr(base, name) for base in public_bases)
        and (inspect.isfunction(member) or isinstance(member, _PROPERTIES))
    }


def home(name: str, symbol: Any) -> tuple[str, str]:
    """The notebook that exports `symbol`, and the name that it has there."""
    if isinstance(symbol, Mapping):
        modules = [inspect.getmodule(function) for function in symbol.values()]
        module = next(each for each in modules if getattr(each, name, None) is symbol)
    else:
        module, name = inspect.getmodule(symbol), symbol.__name__
    assert module is not None
    header = re.findall(r"File to edit: \S*nbs/(\S+\.ipynb)", inspect.getsource(module))
    return header[0], name


def entry(name: str, symbol: Any) -> str:
    """The reference for a function, a class, a member or a table of functions."""
    if isinstance(symbol, Mapping):
        described = {f"{name}[{key!r}]": function for key, function in symbol.items()}
    else:
        described = {name: symbol}
    parts = []
    for title, each in described.items():
        parts += [_signature(title, each), _described(each)]
    return "\n\n".join(parts)
