"""Judges and logs ended attempts a few at a time.

Between two of them Scrapy's own work empties the processor's caches, so each alone costs several times more.
"""

from __future__ import annotations

import asyncio
from collections import deque
from typing import Any, Callable, cast

from .attempt import Attempt

_MAX_WAIT = 0.1
# Of bodies, so that little is held and a turn of the reactor stays short.
_MAX_BYTES = 256 * 1024


def _call_later(delay: float, function: Callable[[], None]) -> Any:
    try:
        return asyncio.get_running_loop().call_later(delay, function)
    except RuntimeError:
        # Importing it any earlier would install one.
        from twisted.internet import reactor

        return cast(Any, reactor).callLater(delay, function)


class Backlog:
    def __init__(self, log: Callable[[Attempt], None], may_wait: bool) -> None:
        self._log = log
        self._may_wait = may_wait
        self._attempts: deque[Attempt] = deque()
        self._bytes = 0
        self._is_timed = False

    def add(self, attempt: Attempt) -> None:
        self._attempts.append(attempt)
        self._bytes += len(attempt.response.body) if attempt.response else 0
        if not self._may_wait or self._bytes > _MAX_BYTES:
            self.drain()
        elif not self._is_timed:
            self._is_timed = True
            _call_later(_MAX_WAIT, self._on_time)

    def drain(self) -> None:
        self._bytes = 0
        while self._attempts:
            self._log(self._attempts.popleft())

    def interrupt(self, reason: str) -> None:
        """The process is ending before the spider has closed."""
        self.drain()

    def _on_time(self) -> None:
        self._is_timed = False
        self.drain()
