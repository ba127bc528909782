"""One life of a Tornado application, which believes that it has the process to itself."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import signal
import threading
from collections.abc import Iterator
from contextvars import ContextVar, copy_context
from typing import Any, Callable

from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.tcpserver import TCPServer

from .._code import in_background

# How long a thread has to begin serving, and to end.
_THREAD_SECONDS = 10

_current: ContextVar[Run | None] = ContextVar("jaffle_tornado_run", default=None)


def _intercept(owner: Any, name: str, instead: Callable[..., Any]) -> None:
    """Within a run, calls `instead(run, original, …)`. Everyone else gets the original."""
    original = getattr(owner, name)

    def either(*args: Any, **kwargs: Any) -> Any:
        run = _current.get()
        return instead(run, original, *args, **kwargs) if run else original(*args, **kwargs)

    setattr(owner, name, either)


def _note(run: Run, original: Callable[..., Any], resource: Any, *args: Any, **kwargs: Any) -> Any:
    run.note(resource)
    return original(resource, *args, **kwargs)


def _unless_shared(run: Run, original: Callable[..., Any], *args: Any) -> Any:
    return None if threading.current_thread() is threading.main_thread() else original(*args)


# Whatever an application's own stop() forgets, its ports are closed and its timers ended.
_intercept(TCPServer, "add_sockets", _note)
_intercept(PeriodicCallback, "start", _note)
# Signals are the kernel's: it is interrupted by one.
_intercept(signal, "signal", lambda _run, _original, number, _handler: signal.getsignal(number))
# The kernel's loop is running already, and must go on.
_intercept(IOLoop.current(), "start", _unless_shared)
_intercept(IOLoop.current(), "stop", _unless_shared)


class Run:
    """On the kernel's own loop."""

    def __init__(self, build: Callable[[], Any], args: list[str]) -> None:
        self.app: Any = None
        self._build = build
        self._args = args
        self._resources: list[Any] = []

    def note(self, resource: Any) -> None:
        self._resources.append(resource)

    def start(self) -> None:
        with self._entered():
            self.app = self._build()
            self.app.initialize(list(self._args))
            self._finish(self.app.start())

    def stop(self) -> None:
        with self._entered():
            try:
                self._stop_app()
            finally:
                self._release()

    @contextlib.contextmanager
    def _entered(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def _finish(self, started: Any) -> None:
        in_background(started)

    def _stop_app(self) -> None:
        """What stop() leaves to the loop is done at once, before a new run wants the same port."""
        if not hasattr(self.app, "stop"):
            return
        loop: Any = IOLoop.current()
        deferred: list[Callable[[], Any]] = []
        loop.add_callback = lambda call, *args, **kwargs: deferred.append(
            lambda: call(*args, **kwargs)
        )
        try:
            in_background(self.app.stop())
        finally:
            del loop.add_callback
        for call in deferred:
            in_background(call())

    def _release(self) -> list[Any]:
        """Gives what has yet to finish closing."""
        resources, self._resources = self._resources, []
        for resource in resources:
            resource.stop()
        # A connection that is kept alive would go on reaching the old code.
        servers = [each for each in resources if isinstance(each, HTTPServer)]
        return [in_background(server.close_all_connections()) for server in servers]


class ThreadedRun(Run):
    """On a thread and a loop of its own."""

    def __init__(
        self, build: Callable[[], Any], args: list[str], on_fault: Callable[[BaseException], None]
    ) -> None:
        super().__init__(build, args)
        self._on_fault = on_fault
        self._loop = asyncio.new_event_loop()
        self._serving = threading.Event()
        self._is_stopping = False
        self._thread = threading.Thread(target=copy_context().run, args=[self._live], daemon=True)

    def note(self, resource: Any) -> None:
        super().note(resource)
        # With asyncio.run(), the application makes a loop of its own.
        self._loop = asyncio.get_event_loop()
        self._loop.call_soon(self._serving.set)

    def start(self) -> None:
        self._thread.start()
        self._serving.wait(_THREAD_SECONDS)

    def stop(self) -> None:
        self._is_stopping = True
        # The loop is closed if the application has ended by itself.
        with contextlib.suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._wind_down)
        self._thread.join(_THREAD_SECONDS)
        if self._thread.is_alive():
            raise RuntimeError("The application's thread does not end. Restart the kernel.")

    def _wind_down(self) -> None:
        # The loop is stopped here, once the connections are closed, and no sooner.
        IOLoop.current().stop = lambda: None
        with self._entered():
            try:
                self._stop_app()
            finally:
                asyncio.gather(*self._release()).add_done_callback(lambda _: self._loop.stop())

    def _finish(self, started: Any) -> None:
        if inspect.isawaitable(started):
            self._loop.run_until_complete(started)
        # It has left the starting of the loop to us.
        if not self._is_stopping and not self._loop.is_closed():
            self._loop.run_forever()

    def _live(self) -> None:
        own = self._loop
        asyncio.set_event_loop(own)
        loop = IOLoop.current()
        own.call_soon(self._serving.set)
        try:
            super().start()
        except BaseException as error:
            if not self._is_stopping:
                self._on_fault(error)
        finally:
            asyncio.set_event_loop(own)
            own.run_until_complete(self._clean_up())
            loop.close(all_fds=True)
            self._serving.set()

    async def _clean_up(self) -> None:
        # Tornado reports each request that is cancelled as an error.
        asyncio.get_running_loop().set_exception_handler(lambda _loop, _context: None)
        with contextlib.suppress(RuntimeError):
            self._release()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)
