from __future__ import annotations

import os
import time

# A clock that is set back further than this is believed, or times would stay wrong until it caught up.
_MAX_LEAD_MICROSECONDS = 1_000_000


class Stamps:
    """Gives each entry the `id` and `createdAt` that make a resend harmless. Times only rise."""

    def __init__(self) -> None:
        self._last = 0
        self._second = -1
        self._time_prefix = self._id_prefix = ""

    def line(self, members: str, has_id: bool, has_time: bool) -> str:
        now = time.time_ns() // 1000
        if self._last - _MAX_LEAD_MICROSECONDS < now <= self._last:
            now = self._last + 1
        self._last = now
        second, micro = divmod(now, 1_000_000)
        if second != self._second:
            self._begin_second(second)
        digits = str(1_000_000 + micro)[1:]
        # Only the logger's own time directly follows the brace, which is how `shift_times` knows it.
        if has_time:
            return f"{{ {members[1:] or '}'}" if has_id else f'{{"id":"{self._id_prefix}{digits}"{members}'
        if has_id:
            return f'{{"createdAt":"{self._time_prefix}{digits}Z"{members}'
        return f'{{"createdAt":"{self._time_prefix}{digits}Z","id":"{self._id_prefix}{digits}"{members}'

    def _begin_second(self, second: int) -> None:
        """A version 7 UUID: the time, 48 random bits drawn each second, and the microsecond."""
        self._second = second
        self._time_prefix = time.strftime("%Y-%m-%dT%H:%M:%S.", time.gmtime(second))
        clock, bits = f"{second * 1000:012x}", os.urandom(6).hex()
        self._id_prefix = f"{clock[:8]}-{clock[8:]}-7{bits[:3]}-8{bits[3:6]}-{bits[6:]}"
