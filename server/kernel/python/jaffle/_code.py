"""Runs the Python that a config has in it."""

from __future__ import annotations

import ast
import asyncio
import inspect
import linecache
from typing import Any

from IPython.core.getipython import get_ipython

from ._errors import describe
from ._fields import PLACEHOLDER, fill_places, hold_places
from ._output import current_source, output

# asyncio holds a task only weakly.
_tasks: set[asyncio.Future[Any]] = set()


def shell() -> Any:
    return get_ipython()


def run_code(code: str, *args: Any, **fields: Any) -> Any:
    """Runs code among the kernel's variables, and gives the value of a last expression."""
    try:
        return _run(code, args, fields)
    except BaseException:
        # A traceback takes its lines from this cache, which the code itself may have cleared.
        lines = inspect.cleandoc(f"\n{code}").splitlines(keepends=True)
        linecache.cache["<config>"] = (len(code), None, lines, "<config>")
        raise


def _parse(text: str) -> ast.Module:
    """Parses Python, or else IPython's syntax, which adds `%magic` and `!command` lines."""
    try:
        return ast.parse(text, "<config>")
    except SyntaxError:
        python: str = shell().transform_cell(text)
    # IPython evaluates the `{…}` and `$name` in such a line, so a file's name could run as code.
    kept = python.splitlines()
    if any(PLACEHOLDER.search(line) and line not in kept for line in text.splitlines()):
        raise SyntaxError(
            "a % or ! line cannot hold a field such as {event}. "
            "Assign the field to a variable on the line before, and use that"
        )
    return ast.parse(python, "<config>")


def _run(code: str, args: tuple[Any, ...], named: dict[str, Any]) -> Any:
    text, fields = hold_places(code, args, named) if args or named else (code, [])
    tree = fill_places(_parse(inspect.cleandoc(f"\n{text}")), fields)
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
