"""Knows a challenge, a bot wall or a login page, by the signs in `_shared/errors/pages`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from ..tables import LOGIN_OPERATION, LOGIN_SIGNS, LOGIN_URL, MAX_BODY, MAX_WALL_TEXT, WALL_SIGNS
from .html import LIKE_JSON, Page

_MAX_URL = 4000
_SIGNS = WALL_SIGNS + LOGIN_SIGNS
# A page that is served as a success and says more than this is known only by its headers or address.
_MAX_TEXT = max(sign.get("maxText", MAX_WALL_TEXT) for sign in _SIGNS if sign["gate"] in ("markup", "text"))
_compiled = cache(re.compile)


@dataclass
class Reply:
    """What came back, as far as it is known."""

    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    """By name in lower case."""
    url: str | None = None
    redirected: bool | None = None
    body: str = ""

    @property
    def may_be_wall(self) -> bool:
        """Whether a body of this kind can be one. JSON that is served as a success is the site's data."""
        kind = self.headers.get("content-type", "").lower()
        return not kind or "html" in kind or (self.status >= 400 and ("json" in kind or "text/plain" in kind))


@lru_cache(maxsize=256)
def _cues(gate: str, status: int) -> list[tuple[str, int]]:
    """Each word without which a sign cannot hold, with that sign's place."""
    return [
        (cue, place)
        for place, sign in enumerate(_SIGNS)
        if sign["gate"] == gate and status in sign.get("statuses", (status,))
        if status < 400 or place < len(WALL_SIGNS)
        for cue in sign["cues"]
    ]


def _candidates(reply: Reply, page: Page) -> list[int]:
    """Looking for words is many times faster than trying every sign's patterns."""
    status, url = reply.status, (reply.url or "")[:_MAX_URL].lower()
    places = [place for cue, place in _cues("headers", status) if cue in reply.headers]
    places += [place for cue, place in _cues("url", status) if cue in url]
    if page.body and (status >= 400 or not page.surely_says_more_than(_MAX_TEXT)):
        body, text = page.body.lower(), page.text.lower()
        places += [place for cue, place in _cues("markup", status) if cue in body]
        places += [place for cue, place in _cues("text", status) if cue in text]
    return sorted(set(places))


def _matches(pattern: str | None, text: str | None) -> bool:
    return pattern is None or (text is not None and bool(_compiled(pattern).search(text)))


def _holds(sign: dict[str, Any], reply: Reply, page: Page) -> bool:
    needs_short_text = reply.status < 400 and any(part in sign for part in ("heading", "text", "markup"))
    max_text = sign.get("maxText", MAX_WALL_TEXT if needs_short_text else None)
    return (
        ("header" not in sign or _matches(sign["header"][1], reply.headers.get(sign["header"][0])))
        and _matches(sign.get("url"), reply.url and reply.url[:_MAX_URL])
        and ("heading" not in sign or any(_matches(sign["heading"], heading) for heading in page.headings))
        and (max_text is None or len(page.text) <= max_text)
        and ("text" not in sign or _matches(sign["text"], page.text))
        and ("markup" not in sign or _matches(sign["markup"], page.markup))
        and not ("unless" in sign and _matches(sign["unless"], page.markup))
    )


def recognize_page(
    reply: Reply, operation_type: object = None, is_login_attempt: bool | None = None
) -> dict[str, Any] | None:
    """The sign of the page that came in place of what the operation asked for, if one did."""
    # A redirect that the client did not follow is judged by where it leads.
    if 300 <= reply.status < 400 and reply.headers.get("location"):
        reply = Reply(reply.status, reply.headers, reply.headers["location"], redirected=True)
    is_data = not reply.may_be_wall or (reply.status < 400 and LIKE_JSON.match(reply.body))
    page = Page("" if is_data else reply.body[:MAX_BODY])
    place = next((place for place in _candidates(reply, page) if _holds(_SIGNS[place], reply, page)), None)
    if place is None:
        return None
    if place >= len(WALL_SIGNS):
        if is_login_attempt is None:
            is_login_attempt = isinstance(operation_type, str) and bool(
                LOGIN_OPERATION.search(operation_type)
            )
        if is_login_attempt or (reply.redirected is False and LOGIN_URL.search(reply.url or "")):
            return None
    return _SIGNS[place]
