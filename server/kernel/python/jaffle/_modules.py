"""Makes the next import read the source afresh."""

from __future__ import annotations

import contextlib
import functools
import glob
import importlib
import importlib.util
import linecache
import os
import sys
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from types import ModuleType

PROJECT = os.getcwd()

_INSTALLED = {"site-packages", "dist-packages", "node_modules"}

# What has been cleared already, while `at_most_once` is in force.
_cleared: ContextVar[set[str] | None] = ContextVar("jaffle_cleared", default=None)


@functools.cache
def is_project_file(path: str) -> bool:
    """Source in the project's folder that is not part of something installed there."""
    path = os.path.abspath(path)
    return (
        path.endswith(".py")
        and path.startswith(PROJECT + os.sep)
        and not path.startswith(os.path.dirname(__file__) + os.sep)
        and _INSTALLED.isdisjoint(os.path.relpath(path, PROJECT).split(os.sep))
    )


def _file_of(module: ModuleType) -> str:
    # Asking a lazy module for an attribute would import it.
    try:
        path = object.__getattribute__(module, "__dict__").get("__file__")
    except AttributeError:
        return ""
    return path if isinstance(path, str) else ""


def project_modules() -> list[str]:
    return [
        name for name, module in sys.modules.copy().items() if is_project_file(_file_of(module))
    ]


@contextlib.contextmanager
def at_most_once() -> Iterator[None]:
    token = _cleared.set(set() if _cleared.get() is None else _cleared.get())
    try:
        yield
    finally:
        _cleared.reset(token)


def forget(names: Iterable[str], submodules: bool = True) -> list[str]:
    """Drops modules, and gives the names of those that were loaded."""
    wanted = set(names)
    already = _cleared.get()
    if already is not None:
        wanted -= already
        already |= wanted
    prefixes = tuple(f"{name}." for name in wanted if submodules)
    dropped = sorted(
        name for name in sys.modules.copy() if name in wanted or name.startswith(prefixes)
    )
    for name in dropped:
        module = sys.modules.pop(name, None)
        if module is None:
            continue
        drop_bytecode(_file_of(module), only_stale=True)
        # `from package import module` looks at the package first.
        package, _, own = name.rpartition(".")
        if package in sys.modules and vars(sys.modules[package]).get(own) is module:
            delattr(sys.modules[package], own)
    importlib.invalidate_caches()
    linecache.clearcache()
    return dropped


def drop_bytecode(source: str, only_stale: bool = False) -> None:
    """Python and pytest trust bytecode if the source has the same size and the same second."""
    if not source.endswith(".py"):
        return
    folder = os.path.dirname(importlib.util.cache_from_source(os.path.abspath(source)))
    stem = os.path.basename(source)[: -len(".py")]
    for cached in glob.glob(f"{glob.escape(os.path.join(folder, stem))}.*.pyc"):
        with contextlib.suppress(OSError):
            if not only_stale or os.stat(cached).st_mtime_ns <= os.stat(source).st_ctime_ns:
                os.remove(cached)
