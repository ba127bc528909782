"""Lets code start an event loop of its own while the kernel's is running."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Iterator


@contextlib.contextmanager
def outside_the_running_loop() -> Iterator[None]:
    """Hides this thread's loop and task, and gives it a new loop that is not running.

    asyncio allows a thread one running loop. From Python 3.14 it also allows it only one current
    task, so the tasks of an inner loop could never start unless the outer task is left first.
    """
    loop = asyncio._get_running_loop()
    task = asyncio.current_task(loop) if loop else None
    own = asyncio.new_event_loop()
    # A task can be left and entered only while its loop counts as the running one.
    if loop and task:
        asyncio._leave_task(loop, task)
    asyncio._set_running_loop(None)
    asyncio.set_event_loop(own)
    try:
        yield
    finally:
        asyncio.set_event_loop(loop)
        asyncio._set_running_loop(loop)
        if loop and task:
            asyncio._enter_task(loop, task)
        own.close()
