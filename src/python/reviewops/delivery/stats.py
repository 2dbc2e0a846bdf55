"""Accounts for every entry, and tells the application when something goes wrong."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from dataclasses import dataclass, replace
from typing import Any, Callable, Optional

_REPEAT_WARNING_SECONDS = 60
_Listener = Optional[Callable[[Any], object]]


@dataclass(frozen=True)
class LoggerError:
    """A failure to send or to spool. No entry is lost by it."""

    code: str
    """bad_key, bad_url, unreachable, unavailable, spool_full or spool_failed."""
    message: str
    status: int | None = None


@dataclass(frozen=True)
class Drop:
    """Entries that will not reach the database."""

    reason: str
    """buffer_full, invalid, rejected, damaged or closed."""
    count: int
    message: str
    code: str | None = None
    entry: dict[str, Any] | None = None


@dataclass
class LoggerStats:
    """Always `logged + recovered = delivered + rejected + dropped + handed_over + pending`."""

    logged: int = 0
    recovered: int = 0
    delivered: int = 0
    duplicates: int = 0
    rejected: int = 0
    dropped: int = 0
    handed_over: int = 0
    pending: int = 0
    unspooled: int = 0
    damaged: int = 0
    failed_requests: int = 0
    buffer_bytes: int = 0
    spool_bytes: int = 0
    last_error: str | None = None
    clock_offset_ms: int = 0


class Stats:
    """Changed under the dispatcher's lock. Listeners hear later, from `notify`, so that none holds it."""

    def __init__(self, on_error: _Listener, on_drop: _Listener) -> None:
        self.counts = LoggerStats()
        self.untold: deque[tuple[_Listener, Drop | LoggerError, str]] = deque()
        self._on_error = on_error
        self._on_drop = on_drop
        self._warned_at: dict[str, float] = {}
        self._notifying: set[int] = set()

    def snapshot(self, **more: Any) -> LoggerStats:
        counts = self.counts
        settled = counts.delivered + counts.rejected + counts.dropped + counts.handed_over
        return replace(counts, pending=counts.logged + counts.recovered - settled, **more)

    def error(self, error: LoggerError) -> None:
        self.counts.last_error = error.message
        self._tell_later(self._on_error, error, error.code)

    def drop(self, drop: Drop) -> None:
        name = drop.reason if drop.reason in ("rejected", "damaged") else "dropped"
        setattr(self.counts, name, getattr(self.counts, name) + drop.count)
        self._tell_later(self._on_drop, drop, drop.reason)

    def _tell_later(self, listener: _Listener, event: Drop | LoggerError, kind: str) -> None:
        # A listener that calls `log()` on a full buffer would otherwise hear of it for ever.
        self.untold.append((None if threading.get_ident() in self._notifying else listener, event, kind))

    def notify(self) -> None:
        thread = threading.get_ident()
        if thread in self._notifying:
            return
        self._notifying.add(thread)
        try:
            while self.untold:
                self._tell(*self.untold.popleft())
        except Exception:
            # Another thread took the last one, or the application's log handler failed.
            return
        finally:
            self._notifying.discard(thread)

    def _tell(self, listener: _Listener, event: Drop | LoggerError, kind: str) -> None:
        try:
            if listener:
                listener(event)
                return
        except Exception:
            pass
        now = time.monotonic()
        if now - self._warned_at.get(kind, -_REPEAT_WARNING_SECONDS) >= _REPEAT_WARNING_SECONDS:
            self._warned_at[kind] = now
            logging.getLogger("reviewops").warning("reviewops logger (%s): %s", kind, event.message)
