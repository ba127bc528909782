"""What the server asks of a kernel. Each request is one call of `serve`."""

from __future__ import annotations

import inspect
import json
import sys
from typing import Any, Callable

from . import _modules
from ._bridge import Bridge
from ._classes import NotFoundError, load_class
from ._code import run_code, shell
from ._errors import describe, files_behind, summarize
from ._output import as_source, logger_for, output
from .app.base import BaseJaffleApp

_apps: dict[str, Any] = {}
_variables: dict[str, str] = {}


def connect(path: str) -> None:
    output.install(Bridge(path), shell())
    sys.path.insert(0, _modules.PROJECT)


def _create(source: str, variable: str, class_name: str, options: dict[str, Any]) -> None:
    # An app that is restarted, or tried again after a fault, is made from the source as it is now.
    if source in _variables:
        _modules.forget(_modules.project_modules())
    _variables[source] = variable
    config = {"app_name": variable, "source": source, "options": options}
    app_class = load_class(class_name)
    _publish_class(app_class)
    _apps[source] = shell().user_ns[variable] = app_class(config)
    if getattr(app_class, "completer_class", None) and (
        getattr(app_class, "complete_command", None) is BaseJaffleApp.complete_command
    ):
        logger_for(source).warning("completer_class is not used. Override complete_command(text)")


def _publish_class(app_class: type) -> None:
    """Lets the config's code name an app's class, unless that name stands for something else."""
    namespace = shell().user_ns
    earlier = namespace.get(app_class.__name__, app_class)
    if isinstance(earlier, type) and earlier.__module__ == app_class.__module__:
        namespace[app_class.__name__] = app_class


def _destroy(source: str) -> None:
    app = _apps.pop(source, None)
    if app is not None and shell().user_ns.get(_variables[source]) is app:
        del shell().user_ns[_variables[source]]
    if isinstance(app, BaseJaffleApp):
        app.shutdown()


def _run(source: str, code: str, event: dict[str, Any] | None = None) -> None:
    try:
        run_code(code, **({} if event is None else {"event": event}))
    except NameError as error:
        gone = (app for app in _variables if app not in _apps)
        stopped = next((app for app in gone if f"name '{_variables[app]}' " in str(error)), None)
        if stopped is None or event is None:
            raise
        logger_for(source).warning('"%s" is not running, so this is skipped: %s', stopped, code)


def _refresh(source: str, changed: list[str], modules: list[str]) -> None:
    for path in changed:
        _modules.drop_bytecode(path)
    for name in _modules.forget(modules):
        logger_for(source).debug("  clear: %s", name)


def _complete(source: str, text: str) -> list[str] | None:
    app = _apps.get(source)
    return app.complete_command(text) if isinstance(app, BaseJaffleApp) else None


def _translate(source: str, command: str) -> str:
    app = _apps.get(source)
    if not isinstance(app, BaseJaffleApp):
        return command
    translate: Callable[..., str] = app.command_to_code
    try:
        inspect.signature(translate).bind(command)
    except TypeError:
        # In the Python Jaffle it is a classmethod, so it has to be told the app's name.
        return translate(app.app_name, command)
    return translate(command)


_REQUESTS: dict[str, Callable[..., Any]] = {
    "create": _create,
    "destroy": _destroy,
    "run": _run,
    "refresh": _refresh,
    "complete": _complete,
    "translate": _translate,
}


def serve(request: str) -> None:
    number, name, source, arguments = json.loads(request)
    try:
        with as_source(source):
            result = {"value": _REQUESTS[name](source, **arguments)}
    except NotFoundError as error:
        result = {"failure": str(error), "files": error.files}
    except BaseException as error:
        output.write(source, "stdout", f"{describe(error)}\n", "error")
        result = {"failure": summarize(error), "files": files_behind(error)}
    if output.bridge:
        output.bridge.send(type="result", id=number, **result)
