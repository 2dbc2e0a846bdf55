"""Parts what a reader sees from the tags and scripts, and only as far as a sign asks."""

from __future__ import annotations

import re
from functools import cached_property

from ..tables import DATA_SCRIPT, ENTITY, HEADING, TOKEN

LIKE_JSON = re.compile(r"[\s\ufeff]*[{\[]")
# What a cut through an entity or a tag's bracket can add to the text before it.
_CUT_MARGIN = 8


def without_entities(html: str) -> str:
    return ENTITY.sub(lambda entity: chr(int(entity[1])) if entity[1] else " ", html) if "&" in html else html


def _as_read(html: str) -> str:
    return " ".join(without_entities(TOKEN.sub(" ", html)).replace("\ufeff", " ").split())


class Page:
    """JSON is all markup."""

    def __init__(self, body: str) -> None:
        self.body = body
        self._is_json = bool(LIKE_JSON.match(body))

    def starts_with_more_text_than(self, length: int) -> bool:
        """A real page soon shows that it says more than a wall does, so most of it is never read."""
        size = length * 2
        while size < len(self.body) and not self._is_json:
            if len(_as_read(self.body[:size])) > length + _CUT_MARGIN:
                return True
            size *= 3
        return False

    @cached_property
    def text(self) -> str:
        return "" if self._is_json else _as_read(self.body)

    @cached_property
    def markup(self) -> str:
        if self._is_json:
            return self.body
        # A page's data may quote anything, as its text may.
        tokens = (token[0] for token in TOKEN.finditer(self.body))
        return "".join(
            token[: token.find(">") + 1] if DATA_SCRIPT.match(token) else token for token in tokens
        )

    @cached_property
    def headings(self) -> list[str]:
        """The title and the first `h1`."""
        found: dict[str, str] = {}
        tag, start = "", 0
        for token in () if self._is_json else TOKEN.finditer(self.body):
            opening = HEADING.match(token[0])
            if opening and opening[1].lower() not in found:
                tag, start = opening[1].lower(), token.end()
            elif tag and token[0].lower().startswith(f"</{tag}"):
                found[tag], tag = _as_read(self.body[start : token.start()]), ""
                if len(found) == 2:
                    break
        return list(found.values())
