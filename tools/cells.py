"""What a code cell asks for, and which of its statements are only checks."""

import ast
import re
import symtable
from typing import Any

import yaml

_OPTION = re.compile(r"^# ?\| ?([\w-]+:.*\n?)", re.MULTILINE)
_DIRECTIVE = re.compile(r"^# ?\|.*\n?", re.MULTILINE)


def options(source: str) -> dict[str, Any]:
    """A cell's Quarto options, such as `#| fig-cap: ...`, which are YAML."""
    return yaml.safe_load("".join(_OPTION.findall(source))) or {}


def has_flag(source: str, flag: str) -> bool:
    """Whether a cell has one of nbdev's bare directives, such as `#| hide`."""
    return bool(re.search(rf"^# ?\| ?{flag}\s*$", source, re.MULTILINE))


def is_out_of_sight(source: str) -> bool:
    """Whether the site hides or folds a cell's code. That of a figure is folded."""
    chosen = options(source)
    folded = chosen.get("code-fold", "fig-cap" in chosen) is True
    return folded or chosen.get("echo") is False or has_flag(source, "hide")


def code(source: str) -> str:
    """A cell without its directives and options."""
    return _DIRECTIVE.sub("", source).strip()


def statements(source: str) -> list[ast.stmt]:
    """A cell's statements, or none if it is not plain Python."""
    try:
        return ast.parse(source).body
    except SyntaxError:
        return []


def is_call(statement: ast.stmt, name: str) -> bool:
    """Whether a statement is only a call of the function `name`."""
    match statement:
        case ast.Expr(value=ast.Call(func=ast.Name(id=called))):
            return called == name
    return False


def only_imports(source: str) -> bool:
    """Whether a cell does nothing but import."""
    found = [
        inner
        for outer in statements(source)
        for inner in (outer.body if isinstance(outer, ast.If) else [outer])
    ]
    return bool(found) and all(
        isinstance(each, ast.Import | ast.ImportFrom) for each in found
    )


def only_assigns_constants(source: str) -> bool:
    """Whether a cell is no more than lines such as `runs, days = 1000, 252`."""
    return all(
        isinstance(statement, ast.Assign)
        and not any(isinstance(node, ast.Call) for node in ast.walk(statement))
        for statement in statements(source)
    )


def _only_typesets(statement: ast.stmt) -> bool:
    """Whether this is `table(frame, caption)`, with the frame computed elsewhere."""
    calls = [node for node in ast.walk(statement) if isinstance(node, ast.Call)]
    functions = [call for call in calls if isinstance(call.func, ast.Name)]
    return is_call(statement, "table") and len(functions) == 1


def _is_scaffolding(statement: ast.stmt) -> bool:
    return (
        isinstance(statement, ast.Assert)
        or is_call(statement, "use_style")
        or _only_typesets(statement)
    )


def _scaffolding(block: list[ast.stmt]) -> list[ast.stmt]:
    found: list[ast.stmt] = []
    for statement in block:
        if _is_scaffolding(statement):
            found.append(statement)
        elif isinstance(statement, ast.For | ast.If | ast.With):
            inner = _scaffolding(statement.body)
            if inner != statement.body:
                found += inner
            elif not getattr(statement, "orelse", None):
                found.append(statement)
    return found


def without_scaffolding(source: str) -> str:
    """A cell without its asserts, its styling and the comments on those."""
    lines = source.splitlines()
    for statement in reversed(_scaffolding(statements(source))):
        start, end = statement.lineno - 1, statement.end_lineno
        if lines[start][: statement.col_offset].strip():
            continue  # it shares its line with other code
        while start and re.match(r"\s*#(?! ?\|)", lines[start - 1]):
            start -= 1
        del lines[start:end]
    return "\n".join(lines).strip()


def _globals_read(scope: symtable.SymbolTable) -> set[str]:
    symbols = scope.get_symbols()
    read = {s.get_name() for s in symbols if s.is_global() and s.is_referenced()}
    return read.union(*map(_globals_read, scope.get_children()))


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that a statement binds, and those that must exist before it runs."""
    scope = symtable.symtable(ast.unparse(statement), "cell", "exec")
    symbols = scope.get_symbols()
    bound = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
    is_block = hasattr(statement, "body")  # a block mostly binds a name before using it
    return bound, _globals_read(scope) - (bound if is_block else set())


def binds(source: str) -> set[str]:
    """The names that a cell defines."""
    return set().union(*(_names(each)[0] for each in statements(source)))


def needed_before(source: str, needed_after: set[str]) -> set[str]:
    """The names that earlier cells must define, for this cell and those after it."""
    needed = needed_after
    for bound, read in map(_names, reversed(statements(source))):
        needed = (needed - bound) | read
    return needed


def shell_commands(source: str) -> list[str]:
    """The commands of a cell that consists of calls such as `shell("rksh demo")`."""
    commands = []
    for statement in statements(source):
        match statement:
            case ast.Expr(
                ast.Call(func=ast.Name("shell"), args=[ast.Constant(str(command))])
            ):
                commands.append(command)
            case _:
                return []
    return commands
