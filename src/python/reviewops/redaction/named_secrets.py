"""Hides the values that text itself names as secret: in headers, queries, forms and embedded JSON."""

from __future__ import annotations

import re
from typing import NamedTuple

from .. import tables
from ..memo import Memo
from .names import is_cookie_name, is_prose, is_secret_name, may_be_grant

# The longest name, with its quote, its spaces and what may stand before it.
_NAME_REACH = 76
_QUERY_START = re.compile(r"(?:[?&]|&amp;|%3F|%26)\Z", re.I)
_LINE_START = re.compile(r"(?:\n|\\n)[ \t>-]*\Z")


class _Assignment(NamedTuple):
    text: str
    name: str
    separator: str
    name_start: int
    value_start: int

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.value_start)
        return found[0] if found else ""

    def follows(self, pattern: re.Pattern[str], reach: int) -> re.Match[str] | None:
        return pattern.search(self.text[max(0, self.name_start - reach) : self.name_start])

    @property
    def is_in_query(self) -> bool:
        return bool(self.follows(_QUERY_START, 5))

    @property
    def starts_line(self) -> bool:
        return bool(self.follows(_LINE_START, 12)) if self.name_start else "\n" in self.text

    @property
    def surroundings(self) -> str:
        """The text around it, as far as the object that it is in."""
        before = self.text[max(0, self.name_start - 200) : self.name_start]
        return before.rpartition("{")[2] + self.text[self.name_start :][:1200].partition("}")[0]


def _closing_quote(text: str, at: int, quote: str) -> int:
    """The end of a quoted value, or of the line if the quote is never closed."""
    while at < len(text) and not text.startswith((quote, "\n"), at):
        at += 2 if text[at] == "\\" else 1
    return min(at, len(text))


def _closing_bracket(text: str, at: int) -> int:
    depth = 0
    while at < len(text):
        char = text[at]
        if char == '"':
            at = _closing_quote(text, at + 1, '"')
        elif char == "\\":
            at += 1
        elif char in "[{":
            depth += 1
        elif char in "]}":
            depth -= 1
            if depth == 0:
                return at + 1
        at += 1
    return len(text)


def _trimmed(value: str) -> str:
    """A value in a sentence leaves the sentence its punctuation."""
    line_break = tables.ESCAPED_LINE_BREAK.search(value)
    end = (line_break and line_break.start()) or len(value)
    return value[:end].rstrip(tables.CLOSING_PUNCTUATION)


def _scheme_and_token(found: _Assignment) -> str:
    match = tables.UNKNOWN_SCHEME.match(found.text, found.value_start)
    return "" if not match or is_prose(match[1]) or is_prose(match[2] or "token") else match[0]


def _bare_value(found: _Assignment) -> str:
    """The unquoted value that follows an assignment; empty if there is nothing to hide."""
    if found.separator == "=" and found.is_in_query:
        return _trimmed(found.match(tables.QUERY_VALUE))
    if found.separator.startswith("%"):
        return found.match(tables.ENCODED_VALUE)

    name = found.name.lower()
    is_header = name.endswith(("cookie", "cookies", "authorization"))
    is_whole_line = is_header and (found.starts_line or name == "set-cookie")
    if is_whole_line or found.match(tables.SCHEME_WITH_PARAMETERS):
        return found.match(tables.REST_OF_LINE)
    credentials = (
        found.match(tables.SCHEME_AND_TOKEN)
        or (is_header and found.match(tables.COOKIES))
        or (name.endswith("authorization") and _scheme_and_token(found))
    )
    if credentials:
        return _trimmed(credentials)
    if found.separator == "=":
        return _trimmed(found.match(tables.FORM_VALUE))

    whole = found.text[found.name_start : found.value_start]
    is_css_selector = found.text.endswith(("#", "."), 0, found.name_start) and whole.endswith(":")
    value = _trimmed(found.match(tables.JSON_LITERAL if '"' in whole or "'" in whole else tables.WORD))
    return "" if is_css_selector or is_prose(value) else value


def _value_range(found: _Assignment) -> tuple[int, int]:
    text, start = found.text, found.value_start
    quote = found.match(tables.QUOTE)
    if quote:
        return start + len(quote), _closing_quote(text, start + len(quote), quote)
    if text.startswith(("[", "{"), start):
        return start, _closing_bracket(text, start)
    return start, start + len(_bare_value(found))


def _is_secret_field(found: _Assignment) -> bool:
    field = found.follows(tables.FIELD_NAME, 100)
    if not field:
        return False
    name = field[1]
    return (
        is_secret_name(name) or is_cookie_name(name) or bool(tables.COOKIE_FIELD.search(found.surroundings))
    )


def _is_oauth_code(found: _Assignment) -> bool:
    code = found.match(tables.CODE).lstrip("\"'")
    if len(code) >= 16 and found.is_in_query:
        return True
    if not may_be_grant(code):
        return False
    near = found.surroundings
    if found.is_in_query:
        near = next((url for url in near.split() if code in url), "")
    return bool(tables.OAUTH_PARAMETER.search(near))


def _names_secret(found: _Assignment) -> bool:
    name = found.name
    if is_secret_name(name):
        return True
    if name in ("value", "content"):
        return _is_secret_field(found)
    if name == "code":
        return _is_oauth_code(found)
    # "DataDome: blocked" is a sentence, and `'datadome': '…'` a cookie.
    if found.separator == ":":
        return is_cookie_name(name) and found.match(tables.QUOTE) != ""
    return is_cookie_name(name) or (bool(tables.SECRET_IN_QUERY.match(name)) and found.is_in_query)


def _suspect_name(before: str) -> tuple[str, int] | None:
    """The name with which this text ends and how far back it starts, if it can be a secret's at all."""
    match = tables.NAME_AT_END.search(before)
    if not match:
        return None
    name = match[2]
    is_suspect = (
        is_secret_name(name)
        or is_cookie_name(name)
        or name in ("value", "content", "code")
        or tables.SECRET_IN_QUERY.match(name)
    )
    return (name, len(match[1])) if is_suspect else None


_suspect_names = Memo(_suspect_name)


def hide_named_secrets(text: str) -> str:
    result, copied, position = "", 0, 0
    while separator := tables.SEPARATOR.search(text, position):
        at, position = separator.span()
        before = text[at - _NAME_REACH if at > _NAME_REACH else 0 : at]
        # No name reaches past one of these, and what is left of an address repeats.
        suspect = _suspect_names[before.rpartition("?")[2].rpartition("&")[2]]
        if not suspect:
            continue
        found = _Assignment(text, suspect[0], separator[1], at - suspect[1], position)
        if not _names_secret(found):
            continue
        start, end = _value_range(found)
        if end > start:
            result += text[copied:start] + tables.REDACTED
            copied = position = end
    return result + text[copied:]
