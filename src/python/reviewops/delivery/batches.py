"""Holds entries, in memory and in the spool, until the server has answered for them."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

from ..spool.datings import Dating, dating_of
from ..spool.spool import Spool
from .clock import Clock
from .stats import Drop, Stats

# The server takes 5 MB, and the entry that crosses this line is far smaller than the difference.
_MAX_BATCH_BYTES = 4_000_000
# Spooled batches can be read back, so they leave most of the buffer to entries that the disk refused.
_SPOOLED_SHARE_OF_BUFFER = 1 / 8


@dataclass(eq=False)
class Part:
    """The lines of one request."""

    lines: list[bytes]
    crashes: int = 0
    answers_at_crash: int = -1

    @property
    def size(self) -> int:
        return sum(map(len, self.lines)) + len(self.lines)

    def halves(self) -> list[Part]:
        half = len(self.lines) // 2
        return [Part(self.lines[:half]), Part(self.lines[half:])]


@dataclass(eq=False)
class Batch:
    number: int
    segment: str | None
    """The spool file that holds a copy."""
    dating: Dating
    count: int | None
    """Entries not yet settled. Unknown for another process's file until it is read."""
    parts: list[Part] | None = None
    """What is left to send. None while the batch is on disk only."""
    held_bytes: int = 0


class Batches:
    """Used only under the dispatcher's lock."""

    def __init__(self, size: int, max_bytes: int, stats: Stats, spool: Spool | None, clock: Clock) -> None:
        self.filling: list[bytes] = []
        self.waiting: deque[Batch] = deque()
        """Every batch that is not settled. The first is the one to send."""
        self._size = size
        self._max_bytes = max_bytes
        self._stats = stats
        self._spool = spool
        self._clock = clock
        self._is_filling_spooled = False
        self._dating = Dating(0)
        self._filling_bytes = self._held_bytes = self._next_number = 0

    @property
    def buffer_bytes(self) -> int:
        return self._held_bytes + self._filling_bytes

    @property
    def newest(self) -> int:
        """The number of the batch that holds the latest entry."""
        return self._next_number if self.filling else self._next_number - 1

    def is_settled_up_to(self, number: int) -> bool:
        return self._next_number > number and all(batch.number > number for batch in self.waiting)

    def add(self, line: bytes) -> bool:
        """False if there is no room for the entry anywhere."""
        # A wrong clock may be put right at any moment, and entries after that must not be shifted.
        if not self.filling or self._dating.shift_ms:
            dating = self._clock.dating()
            if dating.shift_ms != self._dating.shift_ms:
                self.seal()
            self._dating = dating
        is_spooled = self._spool is not None and self._add_to_spool(self._spool, line)
        if not is_spooled:
            if self._held_bytes + self._filling_bytes + len(line) > self._max_bytes:
                return False
            if self._spool:
                self._stats.counts.unspooled += 1
        self._is_filling_spooled = is_spooled
        self.filling.append(line)
        self._filling_bytes += len(line) + 1
        if len(self.filling) >= self._size or self._filling_bytes >= _MAX_BATCH_BYTES:
            self.seal()
        return True

    def _add_to_spool(self, spool: Spool, line: bytes) -> bool:
        """A batch is one spool file exactly, or wholly in memory."""
        if self.filling and self._is_filling_spooled:
            if spool.append(line, self._dating):
                return True
            self.seal()
        if not spool.can_append(line):
            return False
        self.seal()
        return spool.append(line, self._dating)

    def seal(self) -> None:
        """Ends the batch that is filling."""
        if not self.filling:
            return
        lines, self.filling, self._filling_bytes = self.filling, [], 0
        batch = self._enqueue(self._spool.seal() if self._spool else None, self._dating, len(lines))
        if batch.segment is None or self._held_bytes <= self._max_bytes * _SPOOLED_SHARE_OF_BUFFER:
            self._hold(batch, lines)

    def adopt(self, is_starting: bool = False) -> None:
        """Takes over the spool files that other processes have left."""
        for segment in self._spool.claim(is_starting) if self._spool else []:
            self.seal()
            self._enqueue(segment, dating_of(segment), None)

    def load(self, batch: Batch, records: list[bytes] | None) -> None:
        """Takes what was read from the batch's file: None if it could not be read."""
        counts, found = self._stats.counts, len(records or [])
        if batch.count is None:
            counts.recovered += found
        elif records is None:
            counts.handed_over += batch.count
        else:
            counts.dropped += batch.count - found
        batch.count = found
        if records:
            self._hold(batch, records)
        else:
            self.settle(batch, is_done=records is not None)

    def settle(self, batch: Batch, is_done: bool = True) -> None:
        self.waiting.remove(batch)
        self._held_bytes -= batch.held_bytes
        if self._spool and batch.segment:
            (self._spool.remove if is_done else self._spool.release)(batch.segment)

    def abandon(self) -> None:
        """Spooled entries stay for the next process, and the rest are reported as lost."""
        self.seal()
        lost = 0
        for batch in list(self.waiting):
            if batch.segment:
                self._stats.counts.handed_over += batch.count or 0
            else:
                lost += batch.count or 0
            self.settle(batch, is_done=False)
        if lost:
            cause = self._stats.counts.last_error or "no reply in time. See `spool_dir`"
            self._stats.drop(Drop("closed", lost, f"stopped with {lost} undelivered: {cause}"))

    def _enqueue(self, segment: str | None, dating: Dating, count: int | None) -> Batch:
        batch = Batch(self._next_number, segment, dating, count)
        self._next_number += 1
        self.waiting.append(batch)
        return batch

    def _hold(self, batch: Batch, lines: list[bytes]) -> None:
        batch.parts = [Part(lines)]
        batch.held_bytes = batch.parts[0].size
        self._held_bytes += batch.held_bytes
