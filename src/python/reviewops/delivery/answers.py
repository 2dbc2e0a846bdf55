"""Acts on the server's answers: counts, splits, and keeps what is rejected."""

from __future__ import annotations

import json
import math
from typing import Any

from ..spool.spool import Spool
from .batches import Batch, Part
from .stats import Drop, Stats
from .transport import Outcome

_CRASHES_BEFORE_SPLIT = 3


class Answers:
    def __init__(self, stats: Stats, spool: Spool | None) -> None:
        self.count = 0
        self._stats = stats
        self._spool = spool
        self._too_large_bytes = math.inf

    def next_part(self, parts: list[Part]) -> Part:
        """The first of them, halved until it is smaller than any that the server found too large."""
        while len(parts[0].lines) > 1 and parts[0].size >= self._too_large_bytes:
            parts[:1] = parts[0].halves()
        return parts[0]

    def take(self, batch: Batch, parts: list[Part], sent: list[bytes], outcome: Outcome) -> None:
        """Leaves in `parts` whatever must still be sent."""
        if outcome.kind == "misdated":
            return
        part = parts.pop(0)
        if outcome.kind == "failed":
            self._stats.counts.failed_requests += 1
            self._stats.error(outcome.error)
            parts += part.halves() if outcome.is_crash and self._keeps_crashing(part) else [part]
            return
        self.count += 1
        if outcome.kind == "stored":
            self._stats.counts.duplicates += outcome.duplicates
            self._account(batch, sent, outcome.rejected)
        elif len(sent) == 1:
            self._account(
                batch, sent, [{"index": 0, "code": outcome.error.code, "message": outcome.error.message}]
            )
        else:
            if outcome.error.status == 413:
                self._too_large_bytes = min(self._too_large_bytes, part.size)
            parts[:0] = part.halves()

    def _keeps_crashing(self, part: Part) -> bool:
        """Only crashes between other batches' successes count, since in an outage everything fails."""
        part.crashes += part.answers_at_crash != self.count
        part.answers_at_crash = self.count
        return part.crashes >= _CRASHES_BEFORE_SPLIT and len(part.lines) > 1

    def _account(self, batch: Batch, sent: list[bytes], rejections: list[Any]) -> None:
        drops = [
            Drop("rejected", 1, str(each.get("message")), str(each.get("code")), _entry(sent[each["index"]]))
            for each in rejections
            if isinstance(each, dict) and type(each.get("index")) is int and 0 <= each["index"] < len(sent)
        ]
        batch.count = (batch.count or 0) - len(sent)
        self._stats.counts.delivered += len(sent) - len(drops)
        if drops and self._spool:
            self._spool.keep_rejected(drops)
        for drop in drops:
            self._stats.drop(drop)


def _entry(line: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(line))
    except (TypeError, ValueError):
        return {"line": line.decode(errors="replace")}
