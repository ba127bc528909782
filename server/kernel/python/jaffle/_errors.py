"""Tracebacks as the user needs them."""

from __future__ import annotations

import os
import traceback

from ._modules import is_project_file

_OURS = os.path.dirname(__file__) + os.sep


def _is_machinery(path: str) -> bool:
    return path.startswith((_OURS, "<frozen importlib")) or path.endswith("importlib/__init__.py")


def describe(error: BaseException) -> str:
    """The traceback, without Jaffle's own frames or those of `import`."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not _is_machinery(frame.filename)]
    return "".join(report.format()).rstrip()


def summarize(error: BaseException) -> str:
    lines = str(error).splitlines()
    return f"{type(error).__name__}: {lines[0]}" if lines else type(error).__name__


def files_behind(error: BaseException) -> list[str]:
    """The project's files in which a fix may be made."""
    paths = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        paths.append(error.filename)
    return [os.path.abspath(path) for path in paths if is_project_file(path)]
