"""Finds a class by its dotted name."""

from __future__ import annotations

import difflib
import importlib
import inspect
import os
import shlex
import sys

from ._modules import PROJECT


class NotFoundError(Exception):
    """Its message says what to do, and it has no traceback worth showing."""

    def __init__(self, message: str, files: list[str]) -> None:
        super().__init__(message)
        self.files = files


def load_class(dotted: str) -> type:
    module_name, _, name = dotted.rpartition(".")
    stem = os.path.join(PROJECT, *module_name.split("."))
    files = [f"{stem}.py", os.path.join(stem, "__init__.py")]
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        missing = error.name or ""
        install = f"{shlex.quote(sys.executable)} -m pip install {missing.partition('.')[0]}"
        if module_name.startswith("jaffle.app.") and not missing.startswith("jaffle"):
            raise NotFoundError(f"it needs {missing}. Run: {install}", []) from None
        if missing.startswith("jaffle.") and not module_name.startswith("jaffle."):
            usable = "jaffle.app.base, jaffle.app.pytest and jaffle.app.tornado"
            message = f"it imports {missing}, which this Jaffle does not have. It has {usable}"
            raise NotFoundError(message, files) from None
        if not f"{module_name}.".startswith(f"{missing}."):
            raise
        remedy = f"Correct the name, create {os.path.relpath(files[0])}, or run: {install}"
        raise NotFoundError(f'there is no module "{missing}". {remedy}', files) from None

    found = getattr(module, name, None)
    if isinstance(found, type):
        return found
    classes = [each for each, value in vars(module).items() if inspect.isclass(value)]
    near = difflib.get_close_matches(name, classes, n=1)
    remedy = f'Did you mean "{near[0]}"?' if near else "Correct the name, or define it there"
    raise NotFoundError(f'{module_name} has no class "{name}". {remedy}', files)
