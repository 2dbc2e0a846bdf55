"""Free text and proxies, without their secrets and fit for Postgres."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .. import tables
from ..memo import Memo
from ..tables import REDACTED
from .named_secrets import hide_named_secrets
from .names import takes_secret

LABEL_LENGTH = tables.LIMITS["label"]

_MARK = f" {tables.TRUNCATED}"
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
# How far past the limit to look, so that a secret which straddles the limit is still recognised.
_LOOK_AHEAD = 1024


def _hide_option_value(match: re.Match[str]) -> str:
    option, separator, given = match.groups()
    quoted = tables.QUOTES.match(given)
    # `-agent:x` is one option, while `-Uuser:x` is two things.
    if not quoted or (not separator and option not in ("-U", "-u")) or not takes_secret(option, quoted[2]):
        return match[0]
    return f"{option}{separator}{quoted[1]}{REDACTED}{quoted[3]}"


def _hide_shapes(text: str, shapes: Iterable[tuple[re.Pattern[str], re.Pattern[str], str]]) -> str:
    for hint, pattern, replacement in shapes:
        if hint.search(text):
            text = pattern.sub(replacement, text)
    return text


def _hide_once(text: str) -> str:
    text = hide_named_secrets(_hide_shapes(text, tables.SHAPES))
    if "-" in text and tables.OPTION_HINT.search(text):
        text = tables.OPTION.sub(_hide_option_value, text)
    text = _hide_shapes(text, tables.LAST_SHAPES)
    if '("' in text and re.search("passw|pwd|otp", text, re.I):
        return tables.TYPED_TEXT.sub(rf'\1("{REDACTED}")', text)
    return text


def _without_secrets(text: str) -> str:
    if not tables.SECRET_HINT.search(text):
        return text
    # Hiding one secret can lay bare another that ran into it.
    for _ in range(tables.MAX_PASSES):
        before, text = text, _hide_once(text)
        if text == before:
            break
    return text


def storable(text: str) -> str:
    """Postgres stores neither a NUL nor a surrogate."""
    return text if text.isascii() and "\0" not in text else _UNSTORABLE.sub("\ufffd", text)


def _cut(text: str, max_length: int) -> str:
    mark = _MARK if max_length >= len(_MARK) else ""
    return text[: max(0, max_length - len(mark))] + mark


def clean_text(text: str, max_length: int) -> str:
    """Text without its secrets, at most `max_length` long and marked if it was cut."""
    is_whole = len(text) <= max_length + _LOOK_AHEAD
    cleaned = _without_secrets(storable(text if is_whole else text[: max_length + _LOOK_AHEAD]))
    if is_whole and len(cleaned) <= max_length:
        return cleaned
    # Redaction may have shortened the text so much that its unexamined edge would show.
    length = max_length if is_whole else min(max_length, max(len(cleaned) - 256, len(_MARK) + 64))
    # A cut can leave what looks like a new secret, as in `token=[RED`.
    back = 0
    while _without_secrets(shortened := _cut(cleaned, length - back)) != shortened:
        back = back * 2 + 5
    return shortened


def _clean_proxy(text: str) -> str:
    proxy = text.strip()
    match = tables.SCHEME.match(proxy)
    scheme = match[0] if match else ""
    rest = proxy[len(scheme) :]
    if len(rest) > 1024:
        return clean_text(scheme + rest.rpartition("@")[2], LABEL_LENGTH)
    if tables.BARE_IPV6.match(rest):
        return proxy
    for form in tables.FORMS:
        if address := form.match(rest):
            return clean_text(scheme + address[1], LABEL_LENGTH)
    return clean_text(scheme + rest.rpartition("@")[2] if scheme else rest, LABEL_LENGTH)


clean_proxy = Memo(_clean_proxy).__getitem__
