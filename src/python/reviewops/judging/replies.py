"""Reads an HTTP client's response without importing the client, waiting for it, or using up its body."""

from __future__ import annotations

import re
from typing import Any

from ..tables import MAX_BODY
from .pages import Reply

_HTML = re.compile(r"[\s\ufeff]*<(?:!doctype html|html|head)", re.I)
_CHARSET = re.compile(r"""charset=["']?([\w-]+)""", re.I)


def _latin(value: object) -> str:
    if isinstance(value, list):
        value = value[-1] if value else ""
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def decoded(body: bytes, headers: dict[str, str]) -> str:
    charset = _CHARSET.search(headers.get("content-type", ""))
    try:
        return body[:MAX_BODY].decode(charset[1] if charset else "utf-8", "replace")
    except (LookupError, ValueError):
        return body[:MAX_BODY].decode("utf-8", "replace")


def _body_so_far(response: Any) -> bytes:
    # Not `content` as a property, which reads a streamed body in requests.
    content = getattr(response, "__dict__", {}).get("content")
    # Where requests and httpx, aiohttp and Scrapy, and curl_cffi keep a body that they have read.
    for body in (getattr(response, "_content", None), getattr(response, "_body", None), content):
        if isinstance(body, bytes):
            return body
    # What aiohttp has received and nobody has read.
    return b"".join(getattr(content, "_buffer", ()))


def _was_redirected(response: Any) -> bool | None:
    history, count = getattr(response, "history", None), getattr(response, "redirect_count", None)
    return None if history is None and count is None else bool(history or count)


def reply_of(value: Any) -> Reply | None:
    """For a response of requests, httpx, aiohttp, curl_cffi, Scrapy or urllib, or a page's HTML."""
    if isinstance(value, (str, bytes)):
        text = decoded(value, {}) if isinstance(value, bytes) else value
        return Reply(body=text) if _HTML.match(text) else None
    status = getattr(value, "status_code", None) or getattr(value, "status", None)
    if not isinstance(status, int) or not hasattr(getattr(value, "headers", None), "items"):
        return None
    headers = {_latin(name).lower(): _latin(content) for name, content in value.headers.items()}
    reply = Reply(int(status), headers, None, _was_redirected(value))
    try:
        if reply.may_be_wall:
            reply.body = decoded(_body_so_far(value), headers)
        reply.url = str(value.url)
    except Exception:
        # An error that carries a status, or a response that was made by hand, has no address.
        return reply
    return reply
