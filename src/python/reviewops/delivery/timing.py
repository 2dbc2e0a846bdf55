"""When the next request may go. Times are `time.monotonic()`."""

from __future__ import annotations

import math
import random

_FIRST_WAIT = 1.0
# Each function call is billed. At this pace a logger makes 268,000 in 31 days.
_STEADY_INTERVAL = 10.0

_FIRST_DELAY = 0.25
_MAX_DELAY = 30.0
# Someone is waiting for a flush, so a server that is back should be found soon.
_MAX_URGENT_DELAY = 2.0

# The module's own generator belongs to the scraper, which may have seeded it.
_random = random.SystemRandom()


class Pace:
    """How long the first entry of a batch waits for more."""

    def __init__(self, fixed: float | None) -> None:
        self._fixed = fixed
        self._steady_at = -math.inf

    def next_due(self, now: float) -> float:
        """After a quiet spell, two batches go promptly. The rest keep the steady pace."""
        if self._fixed is not None:
            return now + self._fixed
        due = now + min(max(self._steady_at - now, _FIRST_WAIT), _STEADY_INTERVAL)
        self._steady_at = max(self._steady_at + _STEADY_INTERVAL, due)
        return due


class Backoff:
    def __init__(self) -> None:
        self._failures = 0
        self._failed_at = self._not_before = -math.inf
        self._jitter = 1.0

    def succeeded(self) -> None:
        self._failures = 0

    def failed(self, now: float, retry_after: float) -> None:
        self._failures += 1
        self._failed_at = now
        self._jitter = _random.uniform(0.5, 1)
        # Loggers that were all told the same time must not all come back at it.
        self._not_before = max(self._not_before, now + retry_after * _random.uniform(1, 1.1))

    def ends_at(self, is_urgent: bool) -> float:
        delay = _FIRST_DELAY * 2.0 ** min(self._failures - 1, 10) if self._failures else 0
        longest = _MAX_URGENT_DELAY if is_urgent else _MAX_DELAY
        return max(self._failed_at + min(delay, longest) * self._jitter, self._not_before)
