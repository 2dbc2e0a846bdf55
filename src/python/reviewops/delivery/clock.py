"""Dates entries by the server's clock when this machine's is wrong. Times are Unix milliseconds."""

from __future__ import annotations

import os
import time
from datetime import datetime, timedelta

from ..spool.datings import Dating, ShiftFiles
from ..spool.owner import boot_id
from ..tables import CLOCK_TOLERANCE_MS

# Well over the server's tolerance, so that a batch which it may have stored is never dated again.
_LEFT_ALONE_MS = 3 * CLOCK_TOLERANCE_MS
# Smaller differences are the noise of measuring.
_NOISE_MS = 2000
_PROMPT_REPLY_MS = 5000

_OWN_TIME = b'{"createdAt":"'
_END_OF_MILLISECONDS = len(_OWN_TIME) + len("2000-01-01T00:00:00.000")


def _now() -> int:
    return time.time_ns() // 1_000_000


def _booted_at() -> int:
    clock = getattr(time, "CLOCK_BOOTTIME", None)
    return 0 if clock is None else _now() - round(time.clock_gettime(clock) * 1000)


def _step_since(dating: Dating) -> int:
    """How far the machine's clock has been set forward since it gave these times, as far as can be told."""
    now = _booted_at() if dating.booted_at and dating.boot == boot_id() else 0
    return now and now - dating.booted_at


def _shift_for(offset_ms: int) -> int:
    return offset_ms if abs(offset_ms) > _LEFT_ALONE_MS else 0


def shift_times(lines: list[bytes], shift_ms: int) -> list[bytes]:
    """Moves the times that the logger gave, which come first in a line. A caller's own never does."""

    def shifted(line: bytes) -> bytes:
        if not line.startswith(_OWN_TIME):
            return line
        given = datetime.fromisoformat(line[len(_OWN_TIME) : _END_OF_MILLISECONDS].decode())
        moved = (given + timedelta(milliseconds=shift_ms)).isoformat(timespec="milliseconds")
        return _OWN_TIME + moved.encode() + line[_END_OF_MILLISECONDS:]

    return [shifted(line) for line in lines] if shift_ms else lines


class Clock:
    """What the logger knows of the server's clock."""

    def __init__(self, shared: ShiftFiles | None) -> None:
        self.offset_ms = 0
        self._shared = shared
        self._is_measured = False
        self._current: Dating | None = None
        self._origin = _now() - time.monotonic() * 1000

    def dating(self) -> Dating:
        """For entries that are logged now."""
        self._notice_step()
        if self._current is None and self._is_measured:
            self._current = Dating(_shift_for(self.offset_ms))
        elif self._current is None:
            self._current = Dating(None, os.urandom(6).hex(), boot_id(), _booted_at())
        return self._current

    def settle(self, dating: Dating) -> tuple[int, int | None]:
        """The shift to send a batch with and, while that is open, the time by the clock that dated it."""
        if dating.shift_ms is None:
            self._notice_step()
            agreed = self._shared.read(dating.name) if self._shared else None
            dating.shift_ms = self._decide(dating) if agreed is None else agreed
        return (0, _now() - _step_since(dating)) if dating.shift_ms is None else (dating.shift_ms, None)

    def measure(self, server_time: float, elapsed_ms: float) -> None:
        self._notice_step()
        # The server read its clock just before replying. A slow reply may have lain unread.
        least = server_time - _now()
        known = self.offset_ms if self._is_measured else 0
        is_prompt = elapsed_ms < _PROMPT_REPLY_MS
        self.offset_ms = round(least if is_prompt else min(max(known, least), least + elapsed_ms))
        self._is_measured = True
        if self._current:
            in_use, _ = self.settle(self._current)
            self._current = None if abs(_shift_for(self.offset_ms) - in_use) > _NOISE_MS else Dating(in_use)

    def _decide(self, dating: Dating) -> int | None:
        if not self._is_measured:
            return None
        offset_ms = self.offset_ms + _step_since(dating)
        # Every process finds a right clock right, so that needs no agreeing.
        if abs(offset_ms) <= CLOCK_TOLERANCE_MS:
            return 0
        return (
            self._shared.write(dating.name, _shift_for(offset_ms)) if self._shared else _shift_for(offset_ms)
        )

    def _notice_step(self) -> None:
        """Once the clock has been set, or the machine has slept, what was measured no longer holds."""
        origin = _now() - time.monotonic() * 1000
        if abs(origin - self._origin) > _NOISE_MS:
            self._origin, self._is_measured, self._current = origin, False, None
