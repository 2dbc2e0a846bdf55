"""An entry as redacted JSON. A value of the wrong type is sent too: ingest judges it, and names the field."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import datetime
from json.encoder import encode_basestring as quote
from typing import Any, Callable

from .judging.errors import describe_error
from .memo import Memo
from .redaction.names import is_secret_name
from .redaction.payload import payload_json, text_json
from .redaction.plain_value import as_text, plain_value
from .redaction.text import LABEL_LENGTH, clean_proxy, clean_text, storable
from .tables import FIELDS, LIST_LIMITS, REDACTED

Encoder = Callable[[Any], str]

_TIME = re.compile(r"\d[\dTZ:.+ -]{1,40}")
_SNAKE_CASE = {wire_name: name for name, wire_name, *_ in FIELDS}
_ACCOUNT_FIELDS = frozenset(name for name, *_, finds_account in FIELDS if finds_account)


def _text_of(value: Any) -> Any:
    """Text for what stands for text, such as an id, a UUID, a path or an error."""
    if isinstance(value, BaseException):
        return describe_error(value)
    return value if isinstance(value, (bool, Mapping, list, tuple)) else as_text(value)


def _address_of(proxy: Any) -> Any:
    """From Playwright's `proxy`, requests' `proxies` or httpx's `Proxy`."""
    if not isinstance(proxy, Mapping):
        return _text_of(getattr(proxy, "url", proxy))
    schemes = ("server", "https", "http", "all", "https://", "http://", "all://")
    return next((_text_of(proxy[name]) for name in schemes if proxy.get(name)), None)


def _tag_json(name: str, value: object) -> str:
    if isinstance(value, (Mapping, list, tuple, set)):
        return "{}"
    text = str(value).lower() if isinstance(value, bool) else as_text(value)
    if is_secret_name(name):
        return quote(REDACTED)
    return _labels[clean_proxy(text) if "proxy" in name.lower() else text]


def _tags_json(tags: Any) -> str:
    if not isinstance(tags, Mapping):
        return payload_json(tags)
    given = [(as_text(name), value) for name, value in tags.items() if value is not None and value != ""]
    members = ",".join([f"{_labels[name]}:{_tag_json(name, value)}" for name, value in given])
    return f"{{{members}}}" if members else "null"


def _number_json(value: Any) -> str:
    return f"{value}" if type(value) is int else payload_json(value)


def _milliseconds_json(value: Any) -> str:
    return (
        f"{int(value + 0.5)}" if isinstance(value, float) and 0 <= value < math.inf else _number_json(value)
    )


def _time_json(value: Any) -> str:
    """Not redacted if it is one, since its colons can look like a proxy's."""
    text = plain_value(value) if isinstance(value, datetime) else value
    return quote(text) if isinstance(text, str) and _TIME.fullmatch(text) else payload_json(value)


def _list_json(value: Any) -> str:
    return payload_json(
        list(value)[: LIST_LIMITS["count"]] if isinstance(value, (list, tuple, set)) else value
    )


def _encoder(wire_name: str, kind: str, max_length: int, varies: bool) -> tuple[Encoder, Encoder]:
    """Two functions that give `,"name":json`: one for a `str`, and one for any other value."""
    prefix = f',"{wire_name}":'
    if kind in _OTHER_KINDS:
        to_json = _OTHER_KINDS[kind]
        return (lambda value: prefix + to_json(value),) * 2

    def encode_text(text: str) -> str:
        if kind == "proxy":
            return prefix + quote(clean_proxy(text))
        if kind == "name":
            # Left too long for ingest, since two names that were cut could become one.
            return prefix + quote(storable(text[: 2 * LABEL_LENGTH]))
        return prefix + (text_json(text) if varies else quote(clean_text(text, max_length)))

    def encode_other(given: Any) -> str:
        value = _address_of(given) if kind == "proxy" else _text_of(given)
        return remembered(value) if isinstance(value, str) else prefix + payload_json(value)

    remembered = Memo(encode_text).__getitem__
    return remembered, encode_other


_labels = Memo(lambda text: quote(clean_text(text, LABEL_LENGTH)))
_OTHER_KINDS: dict[str, Encoder] = {
    "time": _time_json,
    "boolean": payload_json,
    "json": payload_json,
    "count": _number_json,
    "milliseconds": _milliseconds_json,
    "list": _list_json,
    "tags": _tags_json,
}
_ENCODERS = {
    name: _encoder(wire_name, kind, length, varies) for name, wire_name, kind, length, varies, _ in FIELDS
}
_AS_GIVEN = {name: pair for name, pair in _ENCODERS.items() if name not in {*_ACCOUNT_FIELDS, "tags"}}


def in_snake_case(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {_SNAKE_CASE.get(name, name): value for name, value in entry.items()}


def _member(name: str, value: object) -> str:
    try:
        return "" if value is None else _ENCODERS[name][type(value) is not str](value)
    except Exception:
        # An object that cannot be read costs only its own field.
        return ""


class EntryEncoder:
    """Adds what the logger's options give to each entry."""

    def __init__(
        self, tags: Mapping[str, object], organization_id: str | None, key_prefix: str | None
    ) -> None:
        self._tags = tags
        self._tags_member = _member("tags", tags or None)
        # In each entry, so that a spooled one keeps its organization whichever logger delivers it.
        self._organization = _member("organization_id", organization_id) + _member("written_with", key_prefix)

    def encode(self, entry: Mapping[str, Any]) -> str:
        """Every member with a comma before it, and the closing brace."""
        json = ""
        for name, value in entry.items():
            if value is not None and name in _AS_GIVEN:
                try:
                    json += _AS_GIVEN[name][type(value) is not str](value)
                except Exception:
                    continue
        if entry.get("account_id") is None:
            json += _member("platform", entry.get("platform")) + _member("account", entry.get("account"))
            own = _member("organization_id", entry.get("organization_id"))
            json += own + _member("written_with", entry.get("written_with")) or self._organization
        tags = entry.get("tags")
        if tags is None:
            return f"{json}{self._tags_member}}}"
        return f"{json}{_member('tags', {**self._tags, **tags} if isinstance(tags, Mapping) else tags)}}}"
