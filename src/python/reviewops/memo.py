from __future__ import annotations

from typing import Callable, TypeVar

T = TypeVar("T")

_MAX_ENTRIES = 4000
_MAX_KEY_LENGTH = 512


class Memo(dict[str, T]):
    """Remembers the results for short strings, which repeat a lot in logs. Starts over when full."""

    def __init__(self, compute: Callable[[str], T]) -> None:
        self._compute = compute

    def __missing__(self, text: str) -> T:
        result = self._compute(text)
        if len(text) <= _MAX_KEY_LENGTH:
            if len(self) >= _MAX_ENTRIES:
                self.clear()
            self[text] = result
        return result
