"""One try at one request, with the redirects that it followed, and its entry."""

from __future__ import annotations

import base64
import os
import traceback
import zlib
from collections.abc import Mapping
from typing import Any

from scrapy import Request
from scrapy.exceptions import IgnoreRequest
from scrapy.http import Response

from ..encoding import in_snake_case
from ..judging.failures import Failure, failure_of_error, judge_page, judge_status
from ..judging.items import Tally
from ..judging.pages import Reply
from ..judging.replies import decoded
from ..tables import MAX_BODY

# A spider that asks for these statuses takes them for an answer, such as the end of a list.
_ANSWERS = (404, 410)


def _reply_of(response: Response, asked_for: str) -> Reply:
    # The dict's own `items` skips Scrapy's normalising of every name.
    pairs = dict.items(response.headers)
    headers = {
        name.decode("latin-1").lower(): values[-1].decode("latin-1") for name, values in pairs if values
    }
    reply = Reply(response.status, headers, response.url, response.url != asked_for)
    if not reply.may_be_wall:
        return reply
    body = response.body
    if body.startswith(b"\x1f\x8b"):
        # A middleware that detects bans may have had it before Scrapy's own decompression.
        try:
            body = zlib.decompressobj(31).decompress(body, MAX_BODY)
        except zlib.error:
            return reply
    reply.body = decoded(body, headers)
    return reply


def _proxy_of(request: Request, labels: Mapping[str, str]) -> Any:
    # Scrapy has moved the credentials from the address to this header.
    login = request.headers.get(b"Proxy-Authorization") if labels else None
    if login and login.startswith(b"Basic "):
        user = base64.b64decode(login[6:] + b"==").partition(b":")[0].decode("latin-1")
        # Vendors append a session to the user's name.
        known = [name for name in labels if user.startswith(name)]
        if known:
            return labels[max(known, key=len)]
    return request.meta.get("proxy")


class Attempt:
    def __init__(
        self, request: Request, fields: Mapping[str, Any], labels: Mapping[str, str], redirect: Attempt | None
    ) -> None:
        meta = request.meta
        self.request = request
        self.response: Response | None = None
        self.error: BaseException | None = None
        self.spider_error: BaseException | None = None
        self.seconds: float = redirect.seconds if redirect else 0
        self.is_accepted = self.will_retry = False
        self._is_repeated = False
        self._retry_count = meta.get("retry_times", 0)
        # A spider that hands `meta` on to the next page hands on the last page's redirects too.
        earlier = meta.get("redirect_urls", ()) if redirect or self._retry_count else ()
        self._urls = [*earlier, request.url]
        self._tally = Tally()
        agent = dict.get(request.headers, b"User-Agent")
        # Read now, since a middleware that rotates proxies changes the request once it has failed.
        self._fields = {
            **fields,
            "resource_id": self._urls[0],
            "retry_count": self._retry_count,
            "proxy_used": _proxy_of(request, labels),
            "user_agent": agent[-1].decode("latin-1") if agent else None,
        }
        own = meta.get("reviewops")
        if own and isinstance(own, Mapping):
            if "platform" in own or "account" in own:
                self._fields["account_id"] = None
            self._fields.update(in_snake_case(own))

    def note_output(self, output: object) -> None:
        if isinstance(output, Request):
            self.note_request(output)
        elif output is not None:
            self._tally.add(output)

    def note_request(self, request: Request) -> None:
        """Sees whether the spider itself tries again, as with `get_retry_request`."""
        if request.url not in self._urls or (request.method, request.body) != (
            self.request.method,
            self.request.body,
        ):
            return
        self.will_retry = self.will_retry or request.meta.get("retry_times", 0) not in (0, self._retry_count)
        # That is a retry only after a failure, since a spider that polls a page asks for it again too.
        self._is_repeated = self._is_repeated or request.dont_filter

    def _failure(self) -> Failure | None:
        reply = None if self.response is None else _reply_of(self.response, self._urls[0])
        if self.error and not (reply and isinstance(self.error, IgnoreRequest)):
            return failure_of_error(self.error, reply, self._fields)
        if self.spider_error:
            return failure_of_error(self.spider_error, reply, self._fields)
        if reply is None:
            return None
        is_answer = self.is_accepted and reply.status in _ANSWERS and not self.will_retry
        failure = judge_page(reply, self._fields) or (None if is_answer else judge_status(reply))
        if failure is None and self.error:
            return failure_of_error(self.error, None, self._fields)
        if failure is None and self.will_retry:
            return Failure("UNKNOWN", None, f"Tried again after HTTP {reply.status}")
        return failure

    def entry(self) -> dict[str, Any]:
        failure = self._failure()
        entry: dict[str, Any] = {"status": "FAILED" if failure else "SUCCESS"}
        summary: dict[str, object] = {}
        if failure:
            entry.update(failure._asdict(), will_retry=self.will_retry or self._is_repeated)
        if self._tally.count or (self.is_accepted and not failure):
            entry.update(item_count=self._tally.count, empty_fields=self._tally.empty_fields)
        if self.response is not None:
            summary["status"] = self.response.status
            if self.response.url != self._urls[0]:
                summary["url"] = self.response.url
        for frame, line in traceback.walk_tb(self.spider_error.__traceback__) if self.spider_error else ():
            summary["raisedAt"] = f"{os.path.basename(frame.f_code.co_filename)}:{line}"
        entry.update(self._fields, execution_time_ms=self.seconds * 1000, response_summary=summary or None)
        return entry
