"""The base of every app."""

from __future__ import annotations

import functools
import inspect
import logging
import subprocess
import threading
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Callable, TypeVar, cast

from .. import _modules
from .._bridge import Pending
from .._code import run_code, shell
from .._output import as_source, current_source, logger_for, output
from ._options import Options

__all__ = ["BaseJaffleApp", "capture_method_output", "clear_module_cache_once"]

Method = TypeVar("Method", bound=Callable[..., Any])


def _around(method: Method, context: Callable[[Any], Any]) -> Method:
    @functools.wraps(method)
    async def awaiting(self: Any, *args: Any, **kwargs: Any) -> Any:
        with context(self):
            return await method(self, *args, **kwargs)

    @functools.wraps(method)
    def calling(self: Any, *args: Any, **kwargs: Any) -> Any:
        with context(self):
            return method(self, *args, **kwargs)

    return cast("Method", awaiting if inspect.iscoroutinefunction(method) else calling)


def capture_method_output(method: Method) -> Method:
    """Sends what a method prints to its app's source, whoever calls it.

    An app's public methods have this already.
    """
    # The first argument is not an app when a classmethod calls `super().command_to_code`.
    return _around(method, lambda app: as_source(getattr(app, "_source", current_source.get())))


def clear_module_cache_once(method: Method) -> Method:
    """However often a method and those that it calls clear a module, it is cleared once."""
    return _around(method, lambda _app: _modules.at_most_once())


class _Absent:
    """A member that only the Python Jaffle has. An app may still use its name for its own."""

    def __init__(self, remedy: str) -> None:
        self._remedy = remedy

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, _app: object, _owner: type | None = None) -> Any:
        raise AttributeError(f'only the Python Jaffle gives an app "{self._name}". {self._remedy}')


class BaseJaffleApp:
    # Until `__init__` has run, what a method prints is the kernel's.
    _source: Any = None

    app_conf = _Absent("Use app_name and options")
    jobs = _Absent("Run a job with execute_job(name)")
    jobs_conf = _Absent("Run a job with execute_job(name)")
    raw_namespace = _Absent("Pass the values that it needs in its options")
    runtime_variables = _Absent("Pass the values that it needs in its options")
    jaffle_port = _Absent("Write to the log with self.log")

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.app_name: str = config["app_name"]
        self._source = config.get("source", self.app_name)
        self.options = Options(config.get("options", {}))
        self.log: logging.Logger = logger_for(self._source)
        self.ipython = shell()

    @functools.cached_property
    def conf(self) -> Options:
        """The app's `class` and `options`, laid out as in its block."""
        name = f"{type(self).__module__}.{type(self).__name__}"
        return Options({"class": name, "options": self.options})

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        for name, member in list(vars(cls).items()):
            if inspect.isfunction(member) and not name.startswith("_"):
                setattr(cls, name, capture_method_output(member))

    @capture_method_output
    def execute_code(self, code: str, *args: Any, **kwargs: Any) -> Pending:
        """Runs Python among the kernel's variables. `{}` and `{name}` stand for the arguments."""
        done = Pending()
        done.set_result(run_code(code, *args, **kwargs))
        return done

    def execute_command(
        self, command: str | Sequence[str], logger: logging.Logger | None = None
    ) -> Pending:
        """Starts a command, and logs what it prints. The result is its exit code."""
        log = logger or self.log
        child = subprocess.Popen(
            command,
            shell=isinstance(command, str),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        ended = Pending()
        ended.set_running_or_notify_cancel()

        def relay() -> None:
            with child:
                for line in child.stdout or []:
                    log.info("%s", line.rstrip("\n"))
            if child.returncode != 0:
                log.error("the command exited with code %d", child.returncode)
            ended.set_result(child.returncode)

        threading.Thread(target=relay, daemon=True).start()
        return ended

    def execute_job(self, job_name: str) -> Pending:
        """Starts one of the config's jobs. The result is its exit code."""
        if output.bridge is None:
            raise RuntimeError("Only an app that Jaffle has started can run a job.")
        return output.bridge.ask(type="job", source=self._source, name=job_name)

    def clear_module_cache(self, modules: Iterable[str] | None = None) -> None:
        """Has these modules and their submodules imported afresh; by default, the project's."""
        names = _modules.project_modules() if modules is None else modules
        for name in _modules.forget([names] if isinstance(names, str) else names):
            self.log.debug("  clear: %s", name)

    def command_to_code(self, command: str) -> str:
        """The Python that a line typed in `jaffle attach` stands for.

        An override may also be a classmethod that takes `app_name` and `command`.
        """
        return command

    def complete_command(self, text: str) -> list[str] | None:
        """The lines that `text` may be the start of, or None to complete it as Python."""
        return None

    def shutdown(self) -> None:
        """Called when the app is stopped or restarted."""
