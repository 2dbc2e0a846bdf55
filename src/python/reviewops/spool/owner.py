"""A name for a logger, from which others can tell whether its process still runs."""

from __future__ import annotations

import os
import socket
import zlib
from functools import cache

NOBODY = "free"


def _read(path: str) -> str:
    try:
        with open(path, encoding="latin-1") as file:
            return file.read()
    except OSError:
        return ""


def _start_time(pid: int) -> str:
    """Tells a process from a later one with the same id. Empty if it is dead, or off Linux."""
    fields = _read(f"/proc/{pid}/stat").rpartition(")")[2].split()
    return fields[19] if len(fields) > 19 and fields[0] != "Z" else ""


def _kernel_boot_id() -> str:
    return _read("/proc/sys/kernel/random/boot_id")


@cache
def boot_id() -> str:
    """Names this boot of the machine or, where that cannot be told, this process."""
    return _kernel_boot_id()[:8] or os.urandom(5).hex()


@cache
def _pid_space() -> str:
    """Names the processes whose ids this one can check: one boot of one host, or one container."""
    try:
        namespace = os.readlink("/proc/self/ns/pid")
    except OSError:
        namespace = ""
    return f"{zlib.crc32(f'{socket.gethostname()} {_kernel_boot_id()} {namespace}'.encode()):x}"


def _may_exist(pid: int) -> bool:
    try:
        # On Windows, `kill` sends a real event.
        if os.name == "posix":
            os.kill(pid, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True


def new_owner() -> str:
    return f"{_pid_space()}-{os.getpid()}-{_start_time(os.getpid())}-{os.urandom(4).hex()}"


def is_running(owner: str) -> bool | None:
    """None where that cannot be told."""
    if owner == NOBODY:
        return False
    space, pid, started, *_ = [*owner.split("-"), "", ""]
    if space != _pid_space() or not pid.isdecimal():
        return None
    if started:
        return _start_time(int(pid)) == started
    return None if _may_exist(int(pid)) else False
