"""Runs a Tornado application inside the kernel, and restarts it with its new code."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any, Callable

from .._classes import NotFoundError, load_class
from .._errors import describe, summarize
from .._output import output
from ._tornado_run import Run, ThreadedRun
from .base import BaseJaffleApp


class TornadoBridgeApp(BaseJaffleApp):
    def __init__(self, config: Mapping[str, Any]) -> None:
        super().__init__(config)
        if "app_class" not in self.options:
            raise NotFoundError('its options need app_class = "my_package.app.MyApp"', [])
        self.app_class: str = self.options["app_class"]
        self.args: list[str] = self.options.get("args", self.options.get("argv", []))
        # The server checks only this class's own options, so a subclass may be given "false".
        self.threaded: bool = self.options.get("threaded") not in (None, False, "", "false", "0")
        self.clear_cache: list[str] | None = self.options.get("clear_cache")
        self._run: Run | None = None
        self._fault: str | None = None

    @property
    def app(self) -> Any:
        """The application, while it runs."""
        return self._run and self._run.app

    def start(self) -> None:
        """A fault is logged and not raised, so that the next change can mend it."""
        if self._run:
            return
        self._fault = None
        output.tornado_source = self._source
        logging.getLogger("tornado").setLevel(logging.DEBUG)
        if self.threaded:
            self._run = ThreadedRun(self._build, self.args, self._fail)
        else:
            self._run = Run(self._build, self.args)
        try:
            self._run.start()
        except BaseException as error:
            self._fail(error)
            self._run.app = None
            self.stop()
        self._send_health()

    def stop(self, stop_callback: Callable[[], object] | None = None) -> None:
        run, self._run = self._run, None
        try:
            if run:
                run.stop()
        except Exception as error:
            self._report(error)
        if stop_callback:
            stop_callback()

    def restart(self) -> None:
        self.stop()
        self.clear_module_cache(self.clear_cache)
        self.start()

    def handle_watchdog_event(self, event: Mapping[str, Any]) -> None:
        self.log.info("restarting: %s changed", event["src_path"])
        self.restart()

    def shutdown(self) -> None:
        self.stop()

    def _build(self) -> Any:
        app = load_class(self.app_class)()
        app.log = self.log
        return app

    def _fail(self, error: BaseException) -> None:
        self._report(error)
        self._fault = str(error) if isinstance(error, NotFoundError) else summarize(error)
        self._send_health()

    def _send_health(self) -> None:
        if output.bridge:
            output.bridge.send(type="health", source=self._source, fault=self._fault)

    def _report(self, error: BaseException) -> None:
        self.log.error("%s", error if isinstance(error, NotFoundError) else describe(error))
        if "running event loop" in str(error) or "loop is already running" in str(error):
            self.log.error(
                "An application that runs an event loop of its own needs threaded = true."
            )
