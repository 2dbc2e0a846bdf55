"""Which names and options hold a secret."""

from __future__ import annotations

import re

from .. import tables
from ..memo import Memo

_WORD_BREAK = re.compile(r"([a-z0-9])([A-Z])|([a-zA-Z]{2})([0-9]+)\Z")
_NOT_IN_WORD = re.compile(r"[^a-z0-9]+")
_NO_GRANT = re.compile(r"[A-Z_]+|[a-z]+(?:_[a-z]+)+|\[REDACTED\]")


def _names_secret(whole: str) -> bool:
    if not tables.TWO_LETTERS.search(whole):
        return False
    name = whole[-100:]
    words = _NOT_IN_WORD.sub(" ", _WORD_BREAK.sub(r"\1\3 \2\4", name).lower()).strip()
    spelled = tables.SUFFIXES.sub("", words, count=1)
    if tables.HARMLESS.search(spelled):
        return False
    return bool(
        tables.LAST_WORD.search(spelled)
        or tables.ENDING.search(spelled.replace(" ", ""))
        or tables.FOREIGN.search(name)
    )


is_secret_name = Memo(_names_secret).__getitem__
is_cookie_name = Memo(lambda name: len(name) <= 100 and bool(tables.COOKIE.match(name))).__getitem__


def is_prose(value: str) -> bool:
    return bool(tables.PROSE.match(value))


def may_be_grant(code: str) -> bool:
    """Whether a `code` near OAuth's other parameters is a grant, and not a status or an error's name."""
    return len(code) >= 6 and not _NO_GRANT.fullmatch(code)


def takes_secret(option: str, value: str) -> bool:
    """Whether this option of a command is given a secret."""
    # In `-sSu`, the value belongs to the last letter.
    name = option if option.startswith("--") else f"-{option[-1]}"
    for options, pattern in tables.OPTIONS:
        if name in options:
            return bool(pattern.search(value))
    return is_secret_name(name) and not name.startswith("--no-") and not is_prose(value)
