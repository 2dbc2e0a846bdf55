"""The sender thread, and the lock between it and those who log."""

from __future__ import annotations

import math
import threading
import time
from collections import deque

from ..judging.errors import describe_error
from ..spool.spool import Spool
from .answers import Answers
from .batches import Batch, Batches
from .clock import Clock, shift_times
from .stamps import Stamps
from .stats import Drop, LoggerError, LoggerStats, Stats
from .timing import Backoff, Pace
from .transport import Outcome, Transport

# A batch that crashes the function lets this many pass, so that it cannot block them.
_CRASH_SETBACK = 8
_ADOPT_INTERVAL = 5.0
_DROP_MESSAGES = {
    "buffer_full": "the buffer is full, so new entries are dropped. See `max_buffer_bytes` and `spool_dir`",
    "invalid": "log() was given something that is not an entry",
    "closed": "log() was called after close()",
}


class Dispatcher:
    """One process's deliveries. The lock is never held over the network, or while a listener runs."""

    def __init__(
        self,
        transport: Transport,
        stats: Stats,
        spool: Spool | None,
        pace: Pace,
        batch_size: int,
        max_bytes: int,
    ) -> None:
        self._transport = transport
        self._stats = stats
        self._spool = spool
        self._pace = pace
        self._clock = Clock(spool.shifts if spool else None)
        self._batches = Batches(batch_size, max_bytes, stats, spool, self._clock)
        self._answers = Answers(stats, spool)
        self._stamps = Stamps()
        self._backoff = Backoff()
        self._lock = threading.RLock()
        self._changed = threading.Condition(self._lock)
        self._nested: deque[tuple[str, bool, bool]] = deque()
        self._due_at = math.inf
        self._adopt_at = time.monotonic() + _ADOPT_INTERVAL if spool else math.inf
        self._flushes: list[int] = []
        self._refusals = 0
        self._is_adding = self._is_stopped = False
        self._batches.adopt(is_starting=True)
        self._thread = threading.Thread(target=self._run, name="reviewops", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def add(self, members: str, has_id: bool, has_time: bool) -> None:
        with self._lock:
            # A signal handler or a finalizer that logs has interrupted this very thread.
            if self._is_adding:
                self._nested.append((members, has_id, has_time))
                return
            try:
                self._is_adding = True
                self._add(members, has_id, has_time)
            finally:
                self._is_adding = False
            while self._nested:
                self.add(*self._nested.popleft())
        if self._stats.untold:
            self._stats.notify()

    def _add(self, members: str, has_id: bool, has_time: bool) -> None:
        batches = self._batches
        waiting = len(batches.waiting)
        self._stats.counts.logged += 1
        if self._is_stopped or not members:
            self._drop("closed" if members else "invalid")
        elif not batches.add(self._stamps.line(members, has_id, has_time).encode()):
            self._drop("buffer_full")
        elif self._due_at == math.inf:
            self._due_at = self._pace.next_due(time.monotonic())
            self._changed.notify_all()
        elif len(batches.waiting) > waiting:
            self._changed.notify_all()

    def _drop(self, reason: str) -> None:
        self._stats.drop(Drop(reason, 1, _DROP_MESSAGES[reason]))

    def is_locked_by_caller(self) -> bool:
        try:
            self._changed.notify(0)
        except RuntimeError:
            return False
        return True

    def flush(self, timeout: float, restarts_on_progress: bool) -> bool:
        """Whether everything queued so far was answered for."""
        if threading.current_thread() is self._thread:
            return False
        with self._lock:
            if self._is_stopped:
                return False
            self._batches.adopt()
            up_to, refusals, answers = self._batches.newest, self._refusals, self._answers.count
            deadline = time.monotonic() + timeout
            self._flushes.append(up_to)
            self._changed.notify_all()
            try:
                while not self._batches.is_settled_up_to(up_to):
                    if restarts_on_progress and answers != self._answers.count:
                        answers, deadline = self._answers.count, time.monotonic() + timeout
                    left = deadline - time.monotonic()
                    if left <= 0 or refusals != self._refusals or not self._thread.is_alive():
                        return False
                    self._changed.wait(min(left, 60))
                return not self._is_stopped
            finally:
                self._flushes.remove(up_to)

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            self._batches.abandon()
            self._changed.notify_all()
        self._stats.notify()

    def leave_to_parent(self) -> None:
        """In a forked child, where the lock may be held for good."""
        if self._spool:
            self._spool.seal()

    def stats(self) -> LoggerStats:
        with self._lock:
            return self._stats.snapshot(
                buffer_bytes=self._batches.buffer_bytes,
                spool_bytes=self._spool.size if self._spool else 0,
                clock_offset_ms=self._clock.offset_ms,
            )

    def _run(self) -> None:
        while not self._is_stopped:
            try:
                if batch := self._next_batch():
                    self._send(batch)
            except Exception as error:
                # Such as a MemoryError. If the thread ended, nothing more would be sent.
                with self._lock:
                    self._backoff.failed(time.monotonic(), 0)
                    self._stats.error(LoggerError("unreachable", f"cannot send: {describe_error(error)}"))
            self._stats.notify()

    def _next_batch(self) -> Batch | None:
        """A batch that may go now. Otherwise it waits for a change, and returns None."""
        with self._lock:
            now, batches = time.monotonic(), self._batches
            if now >= self._adopt_at and not self._is_stopped:
                self._adopt_at = now + _ADOPT_INTERVAL
                batches.adopt()
            pause_ends = self._backoff.ends_at(is_urgent=bool(self._flushes))
            # A batch that is due fills on while others wait, so an outage makes few batches.
            if now >= pause_ends and not batches.waiting:
                self._seal_if_due(now)
            if now >= pause_ends and batches.waiting:
                return batches.waiting[0]
            wake_at = min(pause_ends if now < pause_ends else self._due_at, self._adopt_at)
            if not self._is_stopped and not self._stats.untold:
                self._changed.wait(min(wake_at - now, 3600))
            return None

    def _seal_if_due(self, now: float) -> None:
        if now >= self._due_at or (self._batches.filling and self._batches.newest in self._flushes):
            self._due_at = math.inf
            self._batches.seal()

    def _load(self, batch: Batch, spool: Spool, segment: str) -> None:
        content = spool.read(segment)
        with self._lock:
            if not self._is_stopped:
                self._batches.load(batch, spool.whole_records(segment, content))
                self._changed.notify_all()

    def _send(self, batch: Batch) -> None:
        parts = batch.parts
        if parts is None:
            if self._spool and batch.segment:
                self._load(batch, self._spool, batch.segment)
            return
        part = self._answers.next_part(parts)
        with self._lock:
            shift_ms, unchecked = self._clock.settle(batch.dating)
        sent = shift_times(part.lines, shift_ms)
        started = time.monotonic()
        outcome = self._transport.send(sent, unchecked)
        with self._lock:
            if self._is_stopped:
                return
            if outcome.server_time:
                self._clock.measure(outcome.server_time, (time.monotonic() - started) * 1000)
            self._answers.take(batch, parts, sent, outcome)
            # A server that goes on refusing a checked clock must not be asked in a tight loop.
            if outcome.kind == "failed" or (outcome.kind == "misdated" and unchecked is None):
                self._failed(outcome)
            else:
                self._backoff.succeeded()
        # Listeners hear of a batch before a flush that waits for it returns.
        self._stats.notify()
        with self._lock:
            if not parts and not self._is_stopped:
                self._batches.settle(batch)
            self._refusals += outcome.error.code in ("bad_key", "bad_url")
            self._changed.notify_all()

    def _failed(self, outcome: Outcome) -> None:
        self._backoff.failed(time.monotonic(), outcome.retry_after)
        if outcome.is_crash:
            self._seal_if_due(time.monotonic())
            crashed = self._batches.waiting.popleft()
            self._batches.waiting.insert(_CRASH_SETBACK, crashed)
