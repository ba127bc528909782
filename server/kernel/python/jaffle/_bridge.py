"""A socket to the server, one JSON object to a line.

Jupyter's own channel for output drops what a slow reader has not taken, and shows it to every
console. This one makes the writer wait, and keeps lines and results in the order of their making.
"""

from __future__ import annotations

import asyncio
import itertools
import json
import os
import socket
import threading
from collections.abc import Generator
from concurrent.futures import Future
from typing import Any


class Pending(Future):
    """Work that is under way. It can be awaited, yielded, waited for with `result()`, or left."""

    def __await__(self) -> Generator[Any, None, Any]:
        return asyncio.wrap_future(self).__await__()


class Bridge:
    def __init__(self, path: str) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(path)
        self._pid = os.getpid()
        self._sending = threading.RLock()
        self._ids = itertools.count()
        self._questions: dict[int, Pending] = {}
        threading.Thread(target=self._read_answers, name="jaffle-bridge", daemon=True).start()

    @property
    def is_ours(self) -> bool:
        """False in a forked child, whose writes would mingle with the kernel's."""
        return os.getpid() == self._pid

    def send(self, **message: Any) -> None:
        # The first newline ends any line that an interrupt has cut short.
        line = f"\n{json.dumps(message)}\n".encode()
        with self._sending:
            self._socket.sendall(line)

    def ask(self, **message: Any) -> Pending:
        number = next(self._ids)
        answer = self._questions[number] = Pending()
        answer.set_running_or_notify_cancel()
        self.send(id=number, **message)
        return answer

    def _read_answers(self) -> None:
        for line in self._socket.makefile("rb"):
            message = json.loads(line)
            self._questions.pop(message["id"]).set_result(message["value"])
