"""Times an operation, judges what came back, and logs one entry for it."""

from __future__ import annotations

import contextlib
import functools
import inspect
import re
import time
from collections.abc import AsyncGenerator, Generator, Mapping, Sized
from typing import Any, Callable, Protocol, TypeVar, cast

from .fields import FieldAttributes
from .judging.browser import Reading, first_reply, read_async, read_now
from .judging.errors import causes_of
from .judging.failures import Failure, failure_of_error, judge_page, judge_status
from .judging.items import Tally
from .judging.pages import Reply

Function = TypeVar("Function", bound=Callable[..., Any])

# A browser that could not navigate still shows the page before.
_FAILED_NAVIGATION = re.compile(r"\w+\.goto:")


class Entry(FieldAttributes):
    """An entry before its outcome is known. A field that is set here is kept."""

    response: object = None
    """A response, or a page's HTML, to be judged when the operation ends."""
    page: object = None
    """The browser page that the operation reads from, judged likewise."""
    items: Sized | None = None
    """What came back. It gives `item_count` and `empty_fields`."""
    is_login_attempt: bool | None = None
    """Whether a login page is expected. By default the operation's name decides."""


class Unfinished(Protocol):
    def interrupt(self, reason: str) -> None:
        """Logs what it has, since the logger is closing or the process ending."""


class Tracker:
    def __init__(self, log: Callable[[Mapping[str, Any]], None]) -> None:
        self.log = log
        self.running: dict[Unfinished, bool] = {}

    def interrupt(self, reason: str) -> None:
        for run in list(self.running):
            run.interrupt(reason)


class _Run:
    """One operation, from its start to its entry."""

    def __init__(self, tracker: Tracker, fields: dict[str, Any]) -> None:
        self.entry = Entry()
        self.tally: Tally | None = None
        self._tracker = tracker
        self._given_type = fields.get("error_type")
        vars(self.entry).update(fields)
        self._started = time.perf_counter()
        tracker.running[self] = True

    def returned(self, result: object) -> None:
        if isinstance(result, list):
            self.entry.items = result if self.entry.items is None else self.entry.items
        elif self.entry.response is None:
            self.entry.response = result

    def __enter__(self) -> _Run:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        try:
            self._finish(error, read_now(self._stop(error)))
        finally:
            # Does nothing, unless the reading was itself interrupted.
            self._finish(error, None)

    async def __aenter__(self) -> _Run:
        return self

    async def __aexit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        try:
            self._finish(error, await read_async(self._stop(error)))
        finally:
            self._finish(error, None)

    def interrupt(self, reason: str) -> None:
        self._log(Failure("INTERRUPTED", None, f"interrupted by {reason}"))

    def _stop_clock(self) -> None:
        if self.entry.execution_time_ms is None:
            self.entry.execution_time_ms = (time.perf_counter() - self._started) * 1000

    def _stop(self, error: BaseException | None) -> Reading:
        self._stop_clock()
        candidates: list[Any] = []
        with contextlib.suppress(Exception):
            self._count_items()
        with contextlib.suppress(Exception):
            candidates = self._to_judge(error)
        return first_reply(candidates)

    def _count_items(self) -> None:
        entry = self.entry
        if entry.items is not None:
            self.tally = Tally()
            for item in entry.items if isinstance(entry.items, (list, tuple)) else ():
                self.tally.add(item)
            self.tally.count = len(entry.items)
        if self.tally and entry.item_count is None:
            entry.item_count = self.tally.count
        if self.tally and entry.empty_fields is None:
            entry.empty_fields = self.tally.empty_fields

    def _to_judge(self, error: BaseException | None) -> list[Any]:
        entry = self.entry
        if isinstance(error, Exception):
            causes = causes_of(error)
            page = None if _FAILED_NAVIGATION.match(str(error)) else entry.page
            # The errors of aiohttp and urllib stand for a response themselves, but without its body.
            return [*(getattr(cause, "response", None) for cause in causes), entry.response, *causes, page]
        # Items came from a real page, wherever the browser has gone since.
        is_decided = error is not None or entry.status == "SUCCESS" or (self.tally and self.tally.count)
        return [] if is_decided else [entry.response, entry.page]

    def _finish(self, error: BaseException | None, reply: Reply | None) -> None:
        if self not in self._tracker.running:
            return
        entry = self.entry
        # The caller of a generator may stop early.
        if error is not None and not isinstance(error, (Exception, GeneratorExit)):
            self.interrupt(type(error).__name__)
            return
        failure = Failure(None, type(error).__name__, "") if isinstance(error, Exception) else None
        with contextlib.suppress(Exception):
            if isinstance(error, Exception):
                failure = failure_of_error(error, reply, vars(entry))
            elif reply:
                failure = judge_page(reply, vars(entry)) or judge_status(reply)
        self._log(failure)

    def _log(self, failure: Failure | None) -> None:
        if not self._tracker.running.pop(self, False):
            return
        self._stop_clock()
        fields = dict(vars(self.entry))
        if failure:
            fields["status"] = "FAILED"
            fields.update(
                {name: value for name, value in failure._asdict().items() if fields.get(name) is None}
            )
        elif fields.get("status") is None:
            is_typed = fields.get("error_type") not in (None, "", self._given_type)
            fields["status"] = "FAILED" if is_typed else "SUCCESS"
        self._tracker.log(fields)


class Track:
    """What `Logger.track` returns. The operation's result and its errors pass through unchanged."""

    def __init__(self, tracker: Tracker, fields: dict[str, Any]) -> None:
        self._begin = functools.partial(_Run, tracker, fields)
        self._runs: list[_Run] = []

    def __enter__(self) -> Entry:
        self._runs.append(run := self._begin())
        return run.entry

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._runs.pop().__exit__(kind, error, trace)

    async def __aenter__(self) -> Entry:
        return self.__enter__()

    async def __aexit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        await self._runs.pop().__aexit__(kind, error, trace)

    def __call__(self, function: Function) -> Function:
        """Tracks each call. A returned list, or what a generator yields, is counted as the items."""
        wrap: Callable[[Callable[[], _Run], Any], Any] = _wrap_function
        if inspect.iscoroutinefunction(function):
            wrap = _wrap_coroutine
        elif inspect.isgeneratorfunction(function):
            wrap = _wrap_generator
        elif inspect.isasyncgenfunction(function):
            wrap = _wrap_async_generator
        return cast(Function, functools.wraps(function)(wrap(self._begin, function)))


def _wrap_function(begin: Callable[[], _Run], function: Any) -> Any:
    def tracked(*args: Any, **kwargs: Any) -> Any:
        with contextlib.ExitStack() as stack:
            run = stack.enter_context(begin())
            result = function(*args, **kwargs)
            # An async function under another decorator, such as a retrying one, looks like a plain one.
            if inspect.iscoroutine(result):
                stack.pop_all()
                return _awaited(run, lambda: result)
            run.returned(result)
            return result

    return tracked


async def _awaited(run: _Run, work: Callable[[], Any]) -> Any:
    async with run:
        result = await work()
        run.returned(result)
        return result


def _wrap_coroutine(begin: Callable[[], _Run], function: Any) -> Any:
    async def tracked(*args: Any, **kwargs: Any) -> Any:
        return await _awaited(begin(), lambda: function(*args, **kwargs))

    return tracked


def _wrap_generator(begin: Callable[[], _Run], function: Any) -> Any:
    def tracked(*args: Any, **kwargs: Any) -> Generator[Any, Any, Any]:
        with begin() as run, contextlib.closing(function(*args, **kwargs)) as items:
            run.tally = Tally()
            resume, given = items.send, None
            while True:
                try:
                    item = resume(given)
                except StopIteration as end:
                    return end.value
                run.tally.add(item)
                try:
                    resume, given = items.send, (yield item)
                except Exception as error:
                    resume, given = items.throw, error

    return tracked


def _wrap_async_generator(begin: Callable[[], _Run], function: Any) -> Any:
    async def tracked(*args: Any, **kwargs: Any) -> AsyncGenerator[Any, Any]:
        async with begin() as run, contextlib.AsyncExitStack() as stack:
            run.tally = Tally()
            items = function(*args, **kwargs)
            stack.push_async_callback(items.aclose)
            resume, given = items.asend, None
            while True:
                try:
                    item = await resume(given)
                except StopAsyncIteration:
                    return
                run.tally.add(item)
                try:
                    resume, given = items.asend, (yield item)
                except Exception as error:
                    resume, given = items.athrow, error

    return tracked
