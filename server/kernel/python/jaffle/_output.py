"""Sends what is printed or logged to the source of the app that is at work."""

from __future__ import annotations

import contextlib
import io
import logging
import os
import sys
import threading
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any, TextIO

from ._bridge import Bridge

# Callbacks and tasks inherit it, so a request handler counts as the app that began to listen.
current_source: ContextVar[str | None] = ContextVar("jaffle_source", default=None)

_LEVELS = ["debug", "info", "warning", "error", "critical"]

# Text is sent in pieces of this size, so that no message is huge.
_PIECE = 16 * 1024


@contextlib.contextmanager
def as_source(name: str | None) -> Iterator[None]:
    token = current_source.set(name)
    try:
        yield
    finally:
        current_source.reset(token)


class Output:
    """The kernel's standard streams and root logger, once `install` has taken them over."""

    def __init__(self) -> None:
        self.bridge: Bridge | None = None
        # Where Tornado's loggers go from a thread that belongs to no app.
        self.tornado_source: str | None = None
        self._consoles: dict[str, TextIO] = {}
        self._is_interactive = False

    def install(self, bridge: Bridge, shell: Any) -> None:
        self.bridge = bridge
        self._consoles = {"stdout": sys.stdout, "stderr": sys.stderr}
        sys.stdout, sys.stderr = _Stream("stdout", sys.stdout), _Stream("stderr", sys.stderr)
        # IPython announces a person's cells, and not the silent ones that Jaffle runs.
        shell.events.register("pre_run_cell", lambda *_: self._set_interactive(True))
        shell.events.register("post_run_cell", lambda *_: self._set_interactive(False))
        # ipykernel prints Tornado's records itself, which would show each twice.
        logging.getLogger("tornado").handlers.clear()
        logging.root.addHandler(_Handler(None))
        logging.root.setLevel(logging.DEBUG)

    def write(self, source: str | None, stream: str, text: str, level: str | None = None) -> None:
        if self.bridge is None or not self.bridge.is_ours:
            os.write(1 if stream == "stdout" else 2, text.encode(errors="replace"))
            return
        if self._is_interactive and threading.current_thread() is threading.main_thread():
            if level != "debug":
                # An app's two streams go as one, or the console would get them out of order.
                self._consoles[stream if source is None else "stdout"].write(text)
            if source is None:
                return
        for start in range(0, len(text), _PIECE):
            piece = text[start : start + _PIECE]
            self.bridge.send(type="output", source=source, stream=stream, level=level, text=piece)

    def _set_interactive(self, is_interactive: bool) -> None:
        self._is_interactive = is_interactive


output = Output()


def logger_for(source: str) -> logging.Logger:
    """A logger whose every record, down to debug, goes to one source."""
    logger = logging.getLogger(f"jaffle.{source}")
    logger.handlers = [_Handler(source)]
    logger.propagate = False
    logger.setLevel(logging.DEBUG)
    return logger


class _Handler(logging.Handler):
    def __init__(self, source: str | None) -> None:
        super().__init__()
        self._source = source

    def emit(self, record: logging.LogRecord) -> None:
        source = self._source or current_source.get()
        if source is None and record.name.startswith("tornado."):
            source = output.tornado_source
        # The kernel's own libraries have much to say about completing a word.
        if source is None and record.levelno < logging.INFO:
            return
        try:
            level = _LEVELS[min(max(record.levelno // 10, 1), len(_LEVELS)) - 1]
            output.write(source, "stdout", f"{self.format(record)}\n", level)
        except Exception:
            self.handleError(record)


class _Stream:
    """Stands in for one of ipykernel's streams, and leaves to that whatever is not writing."""

    encoding = "utf-8"
    errors = "replace"

    def __init__(self, name: str, original: TextIO) -> None:
        self._name = name
        self._original = original
        self.buffer = _Bytes(self)

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        output.write(current_source.get(), self._name, text)
        return len(text)

    def writelines(self, lines: list[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        # ipykernel's flush waits for another thread, which would slow pytest down tenfold.
        if current_source.get() is None:
            self._original.flush()

    def fileno(self) -> int:
        return 1 if self._name == "stdout" else 2

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)


class _Bytes(io.RawIOBase):
    def __init__(self, stream: _Stream) -> None:
        self._stream = stream

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._stream.write(bytes(data).decode(errors="replace"))
        return len(data)

    def close(self) -> None:
        """A wrapper that is thrown away closes what it wraps, and this must outlive it."""
