"""Runs pytest inside the kernel, where it is imported already."""

from __future__ import annotations

import contextlib
import io
import os
import shlex
import sys
import time
from collections.abc import Mapping
from typing import Any

import pytest

from .. import _modules
from . import _targets
from ._pytest_run import run_pytest
from .base import BaseJaffleApp, capture_method_output

# Collecting for each press of Tab would be slow, and a test that is newer than this can wait.
_NAMES_LAST_SECONDS = 5
_USAGE = """Type a test's name, a file, file::test, pytest's options, or "." for all."""


def _names_a_path(target: str) -> bool:
    path, _, test = target.partition("::")
    return os.path.exists(path) and " -" not in test.partition("[")[0]


def _selection(target: str) -> list[str]:
    if _names_a_path(target):
        # A file's name must not pass for an option, nor for a file of arguments.
        return [f"./{target}" if target.startswith(("-", "@")) else target]
    if "/" in target or ".py" in target:
        return [target]
    return ["-k", target] if target else []


class _Names:
    """A plugin that notes which tests there are."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def pytest_itemcollected(self, item: Any) -> None:
        inside = item.nodeid.partition("::")[2]
        self.found.append(f"{os.path.relpath(item.fspath)}::{inside}")


class PyTestRunnerApp(BaseJaffleApp):
    def __init__(self, config: Mapping[str, Any]) -> None:
        super().__init__(config)
        self.args: list[str] = self.options.get("args", ["-s", "-v"])
        self.auto_test: list[str] = self.options.get("auto_test", [])
        self.auto_test_map: dict[str, str] = self.options.get("auto_test_map", {})
        self.clear_cache: list[str] | None = self.options.get("clear_cache")
        self._names: tuple[float, list[str]] | None = None

    def handle_watchdog_event(self, event: Mapping[str, Any]) -> None:
        """Runs a test file that has changed, or the one that a changed file leads to."""
        path = os.path.normpath(event["src_path"])
        self._names = None
        if any(_targets.match(pattern, path) is not None for pattern in self.auto_test):
            targets = [path]
        else:
            led_to = (_targets.lead(glob, to, path) for glob, to in self.auto_test_map.items())
            targets = [target for target in led_to if target is not None]
        for target in dict.fromkeys(targets):
            if os.path.exists(target):
                self.test(target)
            else:
                self.log.info("no test to run: there is no %s", target)

    def test(self, target: str = "") -> int:
        """Runs a file, a folder, `file::name` or the tests with a name; by default, all."""
        return self._test(_selection(target))

    def command_to_code(self, command: str) -> str:
        # A subclass's classmethod calls this with the app's name in the place of the app.
        app_name = self if isinstance(self, str) else self.app_name
        return f"globals()[{app_name!r}]._obey({command.strip()!r})"

    def collect_test_items(self) -> list[str]:
        """The names of all the tests, each as `file::test`."""
        names = _Names()
        with contextlib.redirect_stdout(io.StringIO()):
            self._run(["--collect-only", "-q"], [names])
        return names.found

    def glob_to_regex(self, glob: str) -> str:
        """The regular expression for a pattern of `auto_test`, with a group for each wildcard."""
        return f"{_targets.to_regex(glob)}$"

    @capture_method_output
    def _obey(self, line: str) -> None:
        """A line at the prompt is one target, or else pytest's own arguments."""
        if line in ("help", "?"):
            print(_USAGE)
            return
        try:
            words = [line] if _names_a_path(line) else shlex.split(line)
        except ValueError as error:
            self.log.error("%s. %s", error, _USAGE)
            return
        are_arguments = any(word.startswith("-") or _names_a_path(word) for word in words)
        if are_arguments and not _names_a_path(line):
            self._test(words)
        else:
            self.test(line)

    def _test(self, selection: list[str]) -> int:
        code = self._run([*self.args, *selection])
        if code == pytest.ExitCode.NO_TESTS_COLLECTED and "-k" in selection:
            self.log.warning("no test matches. %s", _USAGE)
        elif code not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            self.log.error("pytest exited with code %d", code)
        return code

    def complete_command(self, text: str) -> list[str]:
        if self._names is None or time.monotonic() - self._names[0] > _NAMES_LAST_SECONDS:
            found = self.collect_test_items()
            self._names = (time.monotonic(), found)
        whole = [name for name in self._names[1] if name.startswith(text)]
        bare = {name.rpartition("::")[2].partition("[")[0] for name in self._names[1]}
        return whole + sorted(name for name in bare if text and name.startswith(text))

    def _run(self, args: list[str], plugins: list[object] | None = None) -> int:
        self.clear_module_cache(self.clear_cache)
        # Whatever `clear_cache` says, the tests themselves are read afresh.
        loaded = {name: sys.modules[name] for name in _modules.project_modules()}
        _modules.forget(
            (name for name, module in loaded.items() if "@pytest_ar" in vars(module)),
            submodules=False,
        )
        return run_pytest(args, plugins or [])
