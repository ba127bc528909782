"""One run of pytest in a process that has other things in it, and has run pytest before."""

from __future__ import annotations

import contextlib
import functools
import gc
import importlib.metadata
import logging
import os
import sys
from collections.abc import Iterator
from typing import Any

import pytest

from ._event_loop import outside_the_running_loop

# A plugin's asserts were rewritten in the first run, and it stays imported.
_OWN_ARGS = ["-W", "ignore::pytest.PytestAssertRewriteWarning"]


@contextlib.contextmanager
def _as_in_a_new_process(args: list[str]) -> Iterator[None]:
    """Gives the tests the arguments, log level and event loop that the pytest command would."""
    level = logging.root.level
    argv, sys.argv = sys.argv, ["pytest", *args]
    logging.root.setLevel(logging.WARNING)
    try:
        with outside_the_running_loop():
            yield
    finally:
        sys.argv = argv
        logging.root.setLevel(level)


_all_distributions = importlib.metadata.distributions


@functools.lru_cache(maxsize=1)
def _distributions_with_plugins(_installed: tuple[int, ...]) -> list[Any]:
    return [
        distribution
        for distribution in _all_distributions()
        if any(point.group == "pytest11" for point in distribution.entry_points)
    ]


class _KnownPlugins:
    """pytest reads every installed package's metadata twice, to find its plugins.

    That is a third of a short run. Until it has found them, it is shown only the packages that had
    one, as long as no folder of packages has changed.
    """

    def __init__(self) -> None:
        folders = [path for path in sys.path if path.endswith("-packages") and os.path.isdir(path)]
        installed = tuple(os.stat(path).st_mtime_ns for path in folders)
        found = _distributions_with_plugins(installed)
        importlib.metadata.distributions = lambda **query: (
            _all_distributions(**query) if query else found
        )

    def pytest_load_initial_conftests(self) -> None:
        importlib.metadata.distributions = _all_distributions


def run_pytest(args: list[str], plugins: list[object]) -> int:
    known = _KnownPlugins()
    # pytest collects garbage several times, which would go through all of the kernel's objects.
    gc.freeze()
    try:
        with _as_in_a_new_process(args):
            return int(pytest.main([*_OWN_ARGS, *args], [known, *plugins]))
    finally:
        gc.unfreeze()
        known.pytest_load_initial_conftests()
