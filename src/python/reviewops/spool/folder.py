"""The names of the spool's files, and version 1 of their records."""

from __future__ import annotations

import contextlib
import os
import re
import zlib
from typing import NamedTuple

VERSION = 1
REJECTED, DAMAGED, CLOCKS = "rejected", "damaged", "clocks"
RECORD_OVERHEAD = 11
SEGMENT_ENDING = re.compile(r"\.([\w-]+)\.v(\d+)\.spool\Z", re.A)


class File(NamedTuple):
    path: str
    size: int
    modified_at: float


class Records(NamedTuple):
    whole: list[bytes]
    damaged: list[bytes]


def list_files(folder: str) -> list[File]:
    """By name. Other processes may remove any of them at any moment."""
    files = []
    with contextlib.suppress(FileNotFoundError), os.scandir(folder) as entries:
        for entry in entries:
            with contextlib.suppress(FileNotFoundError):
                if entry.is_file():
                    files.append(File(entry.path, entry.stat().st_size, entry.stat().st_mtime))
    return sorted(files)


def with_owner(segment: str, owner: str) -> str:
    return SEGMENT_ENDING.sub(rf".{owner}.v\2.spool", segment)


def open_to_append(path: str, must_be_new: bool) -> int:
    """Entries describe customers' accounts, so only the scraper's own user may read them."""
    os.makedirs(os.path.dirname(path), 0o700, exist_ok=True)
    flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0)
    return os.open(path, flags | (os.O_EXCL if must_be_new else 0), 0o600)


def to_record(line: bytes) -> bytes:
    """RS, the CRC-32 of the entry in hex, a space, the entry as JSON, LF."""
    return b"\x1e%08x %b\n" % (zlib.crc32(line), line)


def parse_records(content: bytes) -> Records:
    records = Records([], [])
    for record in content.replace(b"\x1e", b"\n").replace(b"\r\n", b"\n").split(b"\n"):
        line = record[9:]
        if line and record.startswith(b"%08x" % zlib.crc32(line)):
            records.whole.append(line)
        elif record:
            records.damaged.append(record)
    return records
