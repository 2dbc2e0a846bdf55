from __future__ import annotations

import contextlib
import os
import threading
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Callable
from uuid import UUID

from . import options, process
from .delivery.dispatcher import Dispatcher
from .delivery.stats import Drop, LoggerError, LoggerStats, Stats
from .delivery.timing import Pace
from .delivery.transport import Transport
from .encoding import EntryEncoder, in_snake_case
from .spool.spool import Spool
from .track import Track, Tracker

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from .fields import Fields

_MIB = 2**20
_DAY = 86_400
# What is in the spool is safe, so it is not worth holding up an exit for long.
_SPOOLED_EXIT_TIMEOUT = 3.0


class Logger:
    """Redacts, batches and retries. Only the constructor raises, for an option that can never work.

    Times are in seconds. Threads may share a logger, and a forked child may go on using its parent's.

    >>> logger = Logger(url=url, key=key)
    >>> with logger.track(platform="naver", operation_type="GET_REVIEWS") as entry:
    ...     entry.items = scrape()
    """

    def __init__(
        self,
        url: str | None,
        key: str | None,
        *,
        organization_id: str | UUID | None = None,
        tags: Mapping[str, object] | None = None,
        spool_dir: str | os.PathLike[str] | None = None,
        batch_size: int = 5000,
        flush_interval: float | None = None,
        max_buffer_bytes: int = 64 * _MIB,
        max_spool_bytes: int = 256 * _MIB,
        request_timeout: float = 30,
        flush_timeout: float = 15,
        exit_timeout: float = 1.2,
        gzip: bool = False,
        proxy: str | None = None,
        on_error: Callable[[LoggerError], object] | None = None,
        on_drop: Callable[[Drop], object] | None = None,
    ) -> None:
        endpoint, key = options.ingest_endpoint(url), options.checked_key(key)
        options.check_range("batch_size", batch_size, 1, 5000)
        options.check_range("flush_interval", 1 if flush_interval is None else flush_interval, 0.001, _DAY)
        options.check_range("max_buffer_bytes", max_buffer_bytes, 1, 2**53)
        options.check_range("max_spool_bytes", max_spool_bytes, 1, 2**53)
        options.check_range("request_timeout", request_timeout, 0.001, _DAY)
        options.check_range("flush_timeout", flush_timeout, 0.001, _DAY)
        options.check_range("exit_timeout", exit_timeout, 0, _DAY)
        transport = Transport(endpoint, key, request_timeout, gzip, options.checked_proxy(proxy))
        spool_path = os.path.abspath(os.path.expanduser(spool_dir)) if spool_dir else None

        def new_dispatcher() -> Dispatcher:
            stats = Stats(on_error, on_drop)
            spool = Spool(spool_path, max_spool_bytes, stats) if spool_path else None
            return Dispatcher(transport, stats, spool, Pace(flush_interval), batch_size, max_buffer_bytes)

        self._encode = EntryEncoder(
            options.checked_tags(tags), options.checked_organization(organization_id), options.key_prefix(key)
        ).encode
        self._new_dispatcher = new_dispatcher
        self._has_spool = spool_path is not None
        self._flush_timeout = flush_timeout
        self._exit_timeout = exit_timeout
        self._tracker = Tracker(self._log)
        self._dispatcher: Dispatcher | None = None
        self._starting = threading.RLock()
        self._closed_with: bool | None = None
        self._start()

    def log(self, entry: Mapping[str, Any] | None = None, /, **fields: Unpack[Fields]) -> None:
        """Takes a redacted copy, to be sent in the background. Returns at once and never raises."""
        if entry is None:
            self._log(fields)
            return
        try:
            merged = {**in_snake_case(entry), **fields}
        except Exception:
            merged = {}
        self._log(merged)

    def track(
        self,
        *,
        page: object = None,
        is_login_attempt: bool | None = None,
        **fields: Unpack[Fields],
    ) -> Track:
        """Times an operation and logs its outcome. Use it in `with` or `async with`, or as a decorator."""
        return Track(self._tracker, {**fields, "page": page, "is_login_attempt": is_login_attempt})

    def flush(self, timeout: float | None = None) -> bool:
        """Waits until the server has answered for every entry logged so far.

        False means a wrong key or URL, or that time ran out; the entries are still held.
        """
        if self._closed_with is not None:
            return self._closed_with
        if self._dispatcher is None:
            return True
        return self._dispatcher.flush(self._flush_timeout if timeout is None else timeout, timeout is None)

    def close(self, timeout: float | None = None) -> bool:
        """Logs each running `track` as interrupted, flushes and stops."""
        self._tracker.interrupt("close()")
        self._closed_with = self.flush(timeout)
        (self._dispatcher or self._start()).stop()
        process.unwatch(self)
        return self._closed_with

    def stats(self) -> LoggerStats:
        """The counts of this process."""
        return self._dispatcher.stats() if self._dispatcher else LoggerStats()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _log(self, entry: Mapping[str, Any]) -> None:
        try:
            members = self._encode(entry) if entry else ""
        except Exception:
            members = ""
        dispatcher = self._dispatcher or self._start()
        dispatcher.add(members, entry.get("id") is not None, entry.get("created_at") is not None)
        if process.has_ended and not dispatcher.flush(self._exit_timeout, False):
            dispatcher.stop()

    def _start(self) -> Dispatcher:
        with self._starting:
            if self._dispatcher is None:
                self._dispatcher = self._new_dispatcher()
                # With no thread to be had, as during shutdown, entries are spooled or reported as dropped.
                with contextlib.suppress(RuntimeError):
                    self._dispatcher.start()
                process.watch(self, handles_sigterm=self._exit_timeout > 0)
            return self._dispatcher

    def _deliver_at_exit(self, reason: str, is_sudden: bool, began: float) -> None:
        self._tracker.interrupt(reason)
        if self._dispatcher is None:
            return
        if is_sudden:
            is_done = self._dispatcher.flush(began + self._exit_timeout - time.monotonic(), False)
        else:
            is_safe = self._has_spool and self.stats().unspooled == 0
            timeout = min(self._flush_timeout, _SPOOLED_EXIT_TIMEOUT) if is_safe else self._flush_timeout
            is_done = self._dispatcher.flush(timeout, True)
        if not is_done:
            self._dispatcher.stop()

    def _is_locked_by_caller(self) -> bool:
        return self._dispatcher is not None and self._dispatcher.is_locked_by_caller()

    def _forget_parent(self) -> None:
        """The parent delivers what it had logged. The child starts a thread only if it logs."""
        if self._dispatcher:
            self._dispatcher.leave_to_parent()
        self._dispatcher = None
        self._starting = threading.RLock()
        self._tracker.running.clear()
