from __future__ import annotations

import contextlib
import errno
import json
import os
import time
from collections.abc import Iterator

from ..delivery.stats import Drop, LoggerError, Stats
from . import folder
from .datings import Dating, ShiftFiles, dating_suffix
from .owner import NOBODY, is_running, new_owner

# A file whose owner cannot be checked, as in another container, is taken once it has lain this long.
_STALE_SECONDS = 60
_PAUSE_AFTER_FAILURE = 1
# Rejected and damaged entries wait for a person, and must not crowd out the ones that can be delivered.
_KEPT_SHARE = 1 / 4
# Each process sharing the folder can overshoot the cap by this much before it sees the others' files.
_UNMEASURED_SHARE = 1 / 32


class Spool:
    """One logger's view of a spool folder. A failing disk is reported, and logging goes on in memory."""

    def __init__(self, path: str, max_bytes: int, stats: Stats) -> None:
        self.shifts = ShiftFiles(path)
        self.size = 0
        self._path = path
        self._max_bytes = max_bytes
        self._stats = stats
        self._owner = new_owner()
        self._unreadable: set[str] = set()
        self._segment: str | None = None
        self._descriptor = self._written = self._files_made = self._kept = self._unmeasured = 0
        self._paused_until = 0.0
        with self._attempt("create"):
            os.makedirs(path, 0o700, exist_ok=True)

    def can_append(self, line: bytes) -> bool:
        if self._paused_until and time.monotonic() < self._paused_until:
            return False
        self._paused_until = 0
        if self._unmeasured > self._max_bytes * _UNMEASURED_SHARE:
            self._measure()
        if self.size + len(line) + folder.RECORD_OVERHEAD <= self._max_bytes:
            return True
        self._paused_until = time.monotonic() + _PAUSE_AFTER_FAILURE
        effect = "so new entries are held in memory only. See `max_spool_bytes`"
        self._stats.error(LoggerError("spool_full", f"the spool {self._path} is full, {effect}"))
        return False

    def append(self, line: bytes, dating: Dating) -> bool:
        """False if the entry is not safely in the current file, which must then be sealed."""
        if not self.can_append(line):
            return False
        record = folder.to_record(line)
        try:
            segment = self._segment or self._begin_segment(dating)
            if os.write(self._descriptor, record) < len(record):
                os.ftruncate(self._descriptor, self._written)
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        except OSError as error:
            if self._written == 0 and (empty := self.seal()):
                self.remove(empty)
            self._paused_until = time.monotonic() + _PAUSE_AFTER_FAILURE
            self._report("write to", error)
            return False
        # A taker renames a file before reading it. So if the name still stands, any taker sees the record.
        is_safe = os.access(segment, os.F_OK)
        if not is_safe and self._written == 0:
            self.seal()
        self._written += len(record)
        self.size += len(record)
        self._unmeasured += len(record)
        return is_safe

    def seal(self) -> str | None:
        """Ends the current file, and returns its path."""
        segment, self._segment = self._segment, None
        if segment:
            with self._attempt("close a file in"):
                os.close(self._descriptor)
        return segment

    def claim(self, is_starting: bool) -> list[str]:
        """Takes the files that no running logger is known to look after. A live one costs a resend."""
        segments, claimed = self._measure(), []
        if is_starting:
            with self._attempt("tidy"):
                self.shifts.prune(segments)
        for segment in segments:
            if self._may_take(segment, is_starting):
                with self._attempt("take a file in"):
                    mine = folder.with_owner(segment.path, self._owner)
                    os.rename(segment.path, mine)
                    claimed.append(mine)
                    os.utime(mine)
        if claimed:
            # A Node writer goes on for up to 50 microseconds before it sees that its file is taken.
            time.sleep(0.001)
        return claimed

    @staticmethod
    def read(segment: str) -> folder.Records | OSError:
        """Changes nothing, so it needs no lock. `whole_records` acts on its result."""
        try:
            with open(segment, "rb") as file:
                return folder.parse_records(file.read())
        except OSError as error:
            return error

    def whole_records(self, segment: str, content: folder.Records | OSError) -> list[bytes] | None:
        if isinstance(content, OSError):
            self._report("read a file that was taken, removed or made unreadable in", content)
            return None
        whole, damaged = content
        if damaged:
            name = f"{os.path.basename(segment).partition('.')[0]}.txt"
            is_kept = self._keep(folder.DAMAGED, name, b"\n".join(damaged) + b"\n")
            where = f"; see {folder.DAMAGED}/{name}" if is_kept else ""
            message = f"skipped {len(damaged)} torn or corrupt in the spool {self._path}{where}"
            self._stats.drop(Drop("damaged", len(damaged), message))
        return whole

    def remove(self, segment: str) -> None:
        with self._attempt("remove a file from"):
            size = os.path.getsize(segment)
            os.unlink(segment)
            self.size = max(0, self.size - size)
            self._paused_until = 0

    def release(self, segment: str) -> None:
        with self._attempt("release a file in"):
            os.rename(segment, folder.with_owner(segment, NOBODY))

    def keep_rejected(self, drops: list[Drop]) -> None:
        now = time.strftime("%Y-%m-%dT%H:%M:%S.000Z", time.gmtime())
        head = {"version": folder.VERSION, "rejectedAt": now}
        records = [
            {**head, "code": drop.code, "message": drop.message, "entry": drop.entry} for drop in drops
        ]
        text = "".join(f"{json.dumps(record, ensure_ascii=False)}\n" for record in records)
        # A file an hour: few files, and one that a person is editing is soon left alone.
        self._keep(folder.REJECTED, f"{now[:13]}.{self._owner[-8:]}.ndjson", text.encode(errors="replace"))

    def _keep(self, kind: str, name: str, content: bytes) -> bool:
        path = os.path.join(self._path, kind, name)
        if self._kept + len(content) > self._max_bytes * _KEPT_SHARE:
            message = f"{os.path.dirname(path)} is full, so no more are kept. Resend or delete its files"
            self._stats.error(LoggerError("spool_full", message))
            return False
        self._kept += len(content)
        self.size += len(content)
        with self._attempt("write to"):
            # As with a segment: if `resend` took the file meanwhile, it may have missed this text.
            while True:
                with open(folder.open_to_append(path, must_be_new=False), "ab") as file:
                    file.write(content)
                if os.path.exists(path):
                    return True
        return False

    def _begin_segment(self, dating: Dating) -> str:
        name = (
            f"{time.time_ns() // 1_000_000}-{self._owner[-8:]}-{self._files_made:06}{dating_suffix(dating)}"
        )
        path = os.path.join(self._path, f"{name}.{self._owner}.v{folder.VERSION}.spool")
        self._files_made += 1
        self._written = 0
        self._descriptor = folder.open_to_append(path, must_be_new=True)
        self._segment = path
        return path

    def _may_take(self, segment: folder.File, is_starting: bool) -> bool:
        ending = folder.SEGMENT_ENDING.search(segment.path)
        if not ending or ending[1] == self._owner:
            return False
        running = is_running(ending[1])
        is_stale = is_starting or time.time() - segment.modified_at > _STALE_SECONDS
        if running or (running is None and not is_stale):
            return False
        if int(ending[2]) != folder.VERSION and segment.path not in self._unreadable:
            self._unreadable.add(segment.path)
            message = f"{segment.path} is of spool version {ending[2]}; left for a newer logger"
            self._stats.error(LoggerError("spool_failed", message))
        return int(ending[2]) == folder.VERSION

    def _measure(self) -> list[folder.File]:
        """Also returns the segments that it found."""
        self._unmeasured = 0
        with self._attempt("list"):
            segments = [
                file for file in folder.list_files(self._path) if folder.SEGMENT_ENDING.search(file.path)
            ]
            kept = [os.path.join(self._path, kind) for kind in (folder.REJECTED, folder.DAMAGED)]
            self._kept = sum(file.size for path in kept for file in folder.list_files(path))
            self.size = self._kept + sum(file.size for file in segments)
            return segments
        return []

    @contextlib.contextmanager
    def _attempt(self, action: str) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            # Another process got to it first.
            return
        except OSError as error:
            self._report(action, error)

    def _report(self, action: str, error: OSError) -> None:
        self._stats.error(LoggerError("spool_failed", f"cannot {action} the spool {self._path}: {error}"))
