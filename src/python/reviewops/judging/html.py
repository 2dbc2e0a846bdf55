"""Parts what a reader sees from the tags and scripts, and only as far as a sign asks."""

from __future__ import annotations

import re
from functools import cached_property

from ..tables import DATA_SCRIPT, ENTITY, HEADING, HIDDEN_OR_PROSE, TOKEN

LIKE_JSON = re.compile(r"[\s\ufeff]*[{\[]")


def _spaced(text: str) -> str:
    if "&" in text:
        text = ENTITY.sub(lambda entity: chr(int(entity[1])) if entity[1] else " ", text)
    return " ".join(text.replace("\ufeff", " ").split())


def _as_read(html: str) -> str:
    return _spaced(TOKEN.sub(" ", html))


class Page:
    """JSON is all markup."""

    def __init__(self, body: str) -> None:
        self.body = body
        self._is_json = bool(LIKE_JSON.match(body))

    def surely_says_more_than(self, length: int) -> bool:
        """A real page's first sentences show that it says more than a wall does, so the rest is not read."""
        if self._is_json or len(self.body) <= length:
            return False
        for match in HIDDEN_OR_PROSE.finditer(self.body):
            if match[2]:
                length -= len(_spaced(match[2]))
                if length < 0:
                    return True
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
