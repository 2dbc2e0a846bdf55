"""How a spool keeps a wrong clock's shift: in a file's name, or in `clocks/` if it was decided later."""

from __future__ import annotations

import os
import re
import time
from dataclasses import dataclass

from .folder import CLOCKS, File, list_files, open_to_append

_KEPT_SECONDS = 24 * 3600


@dataclass
class Dating:
    """How a batch's times become the server's. A shift never changes, as a resend is known by its time."""

    shift_ms: int | None = None
    name: str = ""
    # While the shift is open, these tell whether the machine's clock has been set since.
    boot: str = ""
    booted_at: int = 0


def dating_suffix(dating: Dating) -> str:
    if dating.name:
        return f"_open_{dating.name}_{dating.boot}_{dating.booted_at}"
    return f"_shift_{dating.shift_ms}" if dating.shift_ms else ""


def dating_of(segment: str) -> Dating:
    name = os.path.basename(segment)
    if still_open := re.search(r"_open_([a-z\d]+)_([a-z\d]+)_(-?\d{1,15})\.", name):
        return Dating(None, still_open[1], still_open[2], int(still_open[3]))
    shift = re.search(r"_shift_(-?\d{1,14})\.", name)
    return Dating(int(shift[1]) if shift else 0)


class ShiftFiles:
    """Where a shift is agreed with the other processes that may send the same entries."""

    def __init__(self, spool_dir: str) -> None:
        self._folder = os.path.join(spool_dir, CLOCKS)

    def read(self, name: str) -> int | None:
        try:
            with open(os.path.join(self._folder, name), "rb") as file:
                text = file.read()
        except OSError:
            return None
        return int(text) if re.fullmatch(rb"-?\d{1,14}\n", text) else None

    def write(self, name: str, shift_ms: int) -> int:
        """Returns the shift that holds, which is the first that anyone wrote."""
        try:
            with open(open_to_append(os.path.join(self._folder, name), must_be_new=True), "ab") as file:
                file.write(b"%d\n" % shift_ms)
        except OSError:
            agreed = self.read(name)
            return shift_ms if agreed is None else agreed
        return shift_ms

    def prune(self, segments: list[File]) -> None:
        """One with no segment left is kept a while, since a running logger may still hold those entries."""
        for file in list_files(self._folder):
            is_needed = any(f"_{os.path.basename(file.path)}_" in segment.path for segment in segments)
            if not is_needed and time.time() - file.modified_at > _KEPT_SECONDS:
                os.unlink(file.path)
