"""Runs the Python that a config has in it."""

from __future__ import annotations

import ast
import asyncio
import inspect
import linecache
import re
import string
from typing import Any

from IPython.core.getipython import get_ipython

from ._errors import describe
from ._output import current_source, output

_PLACEHOLDER = re.compile(r"__jaffle_field_(\d+)__")

# asyncio holds a task only weakly.
_tasks: set[asyncio.Future[Any]] = set()


def shell() -> Any:
    return get_ipython()


def _hold_places(code: str, args: tuple[Any, ...], fields: dict[str, Any]) -> tuple[str, list[Any]]:
    """Puts a name where each field is. Code that is no format string keeps its other braces."""
    formatter = string.Formatter()
    parts: list[str] = []
    values: list[Any] = []
    positional = iter(range(len(args)))
    try:
        for text, field, _spec, _conversion in formatter.parse(code):
            parts.append(text)
            if field is not None:
                parts.append(f"__jaffle_field_{len(values)}__")
                values.append(formatter.get_field(field or str(next(positional)), args, fields)[0])
    except (ValueError, LookupError, AttributeError, StopIteration):
        for number, name in enumerate(fields):
            code = code.replace(f"{{{name}}}", f"__jaffle_field_{number}__")
        return code, list(fields.values())
    return "".join(parts), values


class _Filler(ast.NodeTransformer):
    """Fills the places in after parsing, so that no file's name can become code."""

    def __init__(self, values: list[Any]) -> None:
        self._values = values

    def visit_Name(self, node: ast.Name) -> ast.AST:
        found = _PLACEHOLDER.fullmatch(node.id)
        if not found:
            return node
        literal = ast.parse(repr(self._values[int(found[1])]), mode="eval").body
        return ast.copy_location(literal, node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str):
            node.value = _PLACEHOLDER.sub(
                lambda found: str(self._values[int(found[1])]), node.value
            )
        return node


def run_code(code: str, *args: Any, **fields: Any) -> Any:
    """Runs code among the kernel's variables, and gives the value of a last expression."""
    try:
        return _run(code, args, fields)
    except BaseException:
        # A traceback takes its lines from this cache, which the code itself may have cleared.
        lines = inspect.cleandoc(f"\n{code}").splitlines(keepends=True)
        linecache.cache["<config>"] = (len(code), None, lines, "<config>")
        raise


def _run(code: str, args: tuple[Any, ...], fields: dict[str, Any]) -> Any:
    text, values = _hold_places(code, args, fields) if args or fields else (code, [])
    tree = ast.parse(inspect.cleandoc(f"\n{text}"), "<config>")
    if values:
        tree = ast.fix_missing_locations(_Filler(values).visit(tree))
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    namespace = shell().user_ns
    exec(compile(tree, "<config>", "exec"), namespace)
    if not isinstance(last, ast.Expr):
        return None
    return in_background(eval(compile(ast.Expression(last.value), "<config>", "eval"), namespace))


def in_background(result: Any) -> Any:
    """Lets the loop finish what an `async def` has begun, and reports how that fails."""
    if not inspect.iscoroutine(result) and not asyncio.isfuture(result):
        return result
    task = asyncio.ensure_future(result)
    source = current_source.get()

    def finished(_: object) -> None:
        _tasks.discard(task)
        error = None if task.cancelled() else task.exception()
        if error:
            output.write(source, "stdout", f"{describe(error)}\n", "error")

    _tasks.add(task)
    task.add_done_callback(finished)
    return task
