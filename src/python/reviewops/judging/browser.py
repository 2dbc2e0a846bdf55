"""Reads Playwright's pages and responses, through its sync API or its async one."""

from __future__ import annotations

import inspect
from collections.abc import Generator
from typing import Any, Optional

from ..tables import MAX_BODY, SNAPSHOT
from .pages import Reply
from .replies import reply_of

# A page that is frozen, or shows a dialog, never answers.
_ANSWER_SECONDS = 2

# Yields each call to the browser as a function, and is sent its result, or None if it failed.
Reading = Generator[Any, Any, Optional[Reply]]


def _read_page(page: Any) -> Generator[Any, Any, Reply]:
    # Unlike the page's own `evaluate`, a locator's has a timeout.
    shown = yield lambda: page.locator(":root").evaluate(f"() => {SNAPSHOT}", timeout=_ANSWER_SECONDS * 1000)
    if not isinstance(shown, dict):
        return Reply(url=page.url)
    status = shown.get("status")
    return Reply(
        status if isinstance(status, int) and status else 200,
        {"content-type": str(shown.get("type") or "")},
        page.url,
        body=str(shown.get("body") or ""),
    )


def _read_response(response: Any) -> Reading:
    request = getattr(response, "request", None)
    redirected = request and request.redirected_from is not None
    reply = Reply(response.status, response.headers, response.url, redirected)
    if not reply.may_be_wall:
        return reply
    if request and request.is_navigation_request():
        # The document is there at once, while `text()` waits for the last byte.
        shown = yield from _read_page(response.frame)
        if str(shown.url).partition("#")[0] != response.url.partition("#")[0]:
            reply.redirected = True
        reply.url, reply.body = shown.url, shown.body
        return reply
    length = reply.headers.get("content-length", "")
    has_arrived = not request or request.timing["responseEnd"] >= 0
    if has_arrived and not (length.isdecimal() and int(length) > MAX_BODY * 8):
        reply.body = (yield response.text) or ""
    return reply


def first_reply(candidates: list[Any]) -> Reading:
    """Reads the first of them that is a page or a response, of a browser or of an HTTP client."""
    for value in candidates:
        try:
            if hasattr(type(value), "locator") and hasattr(type(value), "url"):
                return (yield from _read_page(value))
            if hasattr(type(value), "headers_array") and hasattr(type(value), "status"):
                return (yield from _read_response(value))
            if reply := reply_of(value):
                return reply
        except Exception:
            continue
    return None


def read_now(reading: Reading) -> Reply | None:
    """An async page cannot answer here, so it is known by its address alone."""
    answer = None
    while True:
        try:
            call = reading.send(answer)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        try:
            answer = call()
        except Exception:
            answer = None
        if inspect.iscoroutine(answer):
            answer.close()
            answer = None


async def read_async(reading: Reading) -> Reply | None:
    answer = None
    while True:
        try:
            call = reading.send(answer)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        try:
            # Only here, so that a sync scraper does not pay for the import.
            import asyncio

            answer = await asyncio.wait_for(call(), _ANSWER_SECONDS)
        except Exception:
            answer = None
