"""Delivers when the process exits or is told to, and starts afresh in a forked child."""

from __future__ import annotations

import atexit
import contextlib
import os
import signal
import sys
import threading
import time
from types import FrameType
from typing import Protocol


class Watched(Protocol):
    def _deliver_at_exit(self, reason: str, is_sudden: bool, began: float) -> None: ...

    def _is_locked_by_caller(self) -> bool: ...

    def _forget_parent(self) -> None: ...


_watched: list[Watched] = []
_finalized_pid = 0
has_ended = False
"""The exit handler has run, so nothing else will deliver what is logged from now on."""


def watch(logger: Watched, handles_sigterm: bool) -> None:
    if logger not in _watched:
        _watched.append(logger)
    _watch_worker_exit(logger)
    # A handler of the program's own decides what the signal means. Only the main thread may set one.
    if handles_sigterm and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        with contextlib.suppress(ValueError):
            signal.signal(signal.SIGTERM, _on_sigterm)


def unwatch(logger: Watched) -> None:
    with contextlib.suppress(ValueError):
        _watched.remove(logger)
        if not _watched and signal.getsignal(signal.SIGTERM) is _on_sigterm:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _watch_worker_exit(logger: Watched) -> None:
    """A worker of `multiprocessing` runs that module's finalizers, and then leaves by `os._exit`."""
    global _finalized_pid
    if _finalized_pid != os.getpid() and "multiprocessing.util" in sys.modules:
        import multiprocessing.util

        if multiprocessing.parent_process():
            _finalized_pid = os.getpid()
            multiprocessing.util.Finalize(None, _on_exit, exitpriority=-100)
        else:
            # Under forkserver, the program's module is imported before the process knows itself as a worker.
            multiprocessing.util.register_after_fork(logger, _watch_worker_exit)


def _deliver(reason: str, is_sudden: bool) -> None:
    began = time.monotonic()
    for logger in list(_watched):
        logger._deliver_at_exit(reason, is_sudden, began)


def _on_exit() -> None:
    global has_ended
    error = None if hasattr(sys, "ps1") else getattr(sys, "last_value", None)
    # A second Ctrl-C ends the wait.
    with contextlib.suppress(KeyboardInterrupt):
        _deliver(type(error).__name__ if error else "exit", is_sudden=error is not None)
    has_ended = True


def _deliver_and_terminate() -> None:
    try:
        _deliver("SIGTERM", is_sudden=True)
    finally:
        os.kill(os.getpid(), signal.SIGTERM)


def _on_sigterm(_number: int, _frame: FrameType | None) -> None:
    # A later handler that calls the one before it has taken the decision over.
    if signal.getsignal(signal.SIGTERM) is not _on_sigterm:
        return
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if any(logger._is_locked_by_caller() for logger in _watched):
        # The signal came in the middle of `log()`, which must go on for anything to be sent.
        threading.Thread(target=_deliver_and_terminate, name="reviewops-exit", daemon=False).start()
    else:
        _deliver_and_terminate()


def _after_fork() -> None:
    for logger in _watched:
        logger._forget_parent()


# On import, so that it runs after the program's own exit handlers, which may still log.
atexit.register(_on_exit)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
