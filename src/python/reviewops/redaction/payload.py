"""JSON for any value, with secrets removed at every depth and within the limits of a payload."""

from __future__ import annotations

import math
import re
from json.encoder import encode_basestring as quote
from typing import Any

from ..memo import Memo
from ..tables import LIMITS, OAUTH_NAMES, REDACTED, TRUNCATED
from .names import is_cookie_name, is_secret_name, may_be_grant, takes_secret
from .plain_value import as_text, plain_value
from .text import LABEL_LENGTH, clean_proxy, clean_text

# JavaScript, which reads the JSON, would round a larger whole number.
_MAX_EXACT = 2**53 - 1
_HIDDEN = quote(REDACTED)
_CUT_ITEM = quote(TRUNCATED)
_CUT_MEMBER = f"{_CUT_ITEM}:true"
_MAX_BYTES = LIMITS["payloadBytes"] - len(_CUT_MEMBER) - 1
_PROXY_KEY = re.compile(r"prox(?:y|ies)[_-]?(?:url|used|server|list)?\Z", re.I)
_OPTION = re.compile(r"--?[\w-]{1,40}", re.A)


def _what_key_holds(name: str) -> str:
    if is_secret_name(name):
        return "secret"
    if name in ("value", "code"):
        return name
    if name.lower() in ("session", "tokens") or is_cookie_name(name):
        return "secret if text"
    if _PROXY_KEY.search(name):
        return "proxy"
    return "headers" if name.lower().endswith("headers") else "data"


def _describe_key(name: str) -> tuple[str, int, str]:
    cleaned = clean_text(name, LABEL_LENGTH)
    written = f"{quote(cleaned)}:"
    return written, len(written.encode()) + 1, "secret" if is_secret_name(name) else _what_key_holds(cleaned)


_keys = Memo(_describe_key)
text_json = Memo(lambda text: quote(clean_text(text, LIMITS["errorMessage"]))).__getitem__


def _names_secret(name: object) -> bool:
    return isinstance(name, (str, bytes)) and (is_secret_name(as_text(name)) or is_cookie_name(as_text(name)))


def _is_secret_member(holds: str, value: object, fields: dict[Any, Any]) -> bool:
    if holds == "value":
        is_cookie = "name" in fields and "httpOnly" in fields
        return is_cookie or _names_secret(fields.get("name")) or _names_secret(fields.get("key"))
    if holds == "code":
        return isinstance(value, str) and may_be_grant(value) and any(name in fields for name in OAUTH_NAMES)
    return holds == "secret"


def _is_secret_argument(option: object, value: object) -> bool:
    """As in a command's arguments, `["curl", "-U", "user:password"]`."""
    if not (isinstance(option, str) and isinstance(value, str) and _OPTION.fullmatch(option)):
        return False
    return not value.startswith("-") and takes_secret(option, value)


class _Walk:
    __slots__ = ("ancestors", "bytes_left", "is_cut")

    def __init__(self) -> None:
        self.bytes_left = _MAX_BYTES
        self.is_cut = False
        self.ancestors: list[int] = []

    def write(self, value: Any, holds: str, is_in_list: bool = False) -> str:
        kind = type(value)
        if kind is str:
            if holds == "secret if text":
                json = _HIDDEN
            else:
                json = quote(clean_proxy(value)) if holds == "proxy" else text_json(value)
            self.bytes_left -= len(json) if json.isascii() else len(json.encode())
            return json
        if kind is int:
            json = f"{value}" if -_MAX_EXACT <= value <= _MAX_EXACT else f'"{value}"'
        elif kind is bool:
            json = "true" if value else "false"
        elif value is None or kind is float:
            json = repr(value) if value is not None and math.isfinite(value) else "null"
        elif id(value) in self.ancestors:
            json = '"[circular]"'
        elif len(self.ancestors) >= LIMITS["depth"]:
            json = _CUT_ITEM
        else:
            self.ancestors.append(id(value))
            try:
                data = value if kind is dict or kind is list else plain_value(value)
                if type(data) is dict:
                    return self._write_fields(data, holds)
                if type(data) is list:
                    return self._write_list(data, holds, is_in_list)
                return self.write(data, holds)
            except Exception:
                json = '"[unreadable]"'
            finally:
                self.ancestors.pop()
        self.bytes_left -= len(json)
        return json

    def _write_fields(self, fields: dict[Any, Any], outer: str) -> str:
        self.bytes_left -= 2
        if self.bytes_left < 0:
            return _CUT_ITEM
        members = []
        for name, value in fields.items():
            key, size, holds = _keys[name if type(name) is str else as_text(name)]
            if holds != "data" and _is_secret_member(holds, value, fields):
                value = REDACTED
            elif outer == "proxy" and name in ("http", "https", "all"):
                holds = outer
            self.bytes_left -= size
            member = self.write(value, holds)
            if self.bytes_left < 0:
                members.append(key + member if self.is_cut else _CUT_MEMBER)
                self.is_cut = True
                break
            members.append(key + member)
        return f"{{{','.join(members)}}}"

    def _write_list(self, items: list[Any], holds: str, is_in_list: bool) -> str:
        self.bytes_left -= 2
        if self.bytes_left < 0:
            return _CUT_ITEM
        # Names and values alternate in raw headers, and in each pair of `[(name, value), ...]`.
        alternates = holds == "headers" or (len(items) == 2 and is_in_list)
        members, before = [], None
        for index, item in enumerate(items):
            is_named = alternates and index % 2 == 1 and _names_secret(before)
            self.bytes_left -= 1
            member = self.write(
                REDACTED if is_named or _is_secret_argument(before, item) else item, holds, True
            )
            if self.bytes_left < 0:
                members.append(member if self.is_cut else _CUT_ITEM)
                self.is_cut = True
                break
            members.append(member)
            before = item
        return f"[{','.join(members)}]"


def _flat_json(fields: dict[Any, Any]) -> str | None:
    """Most payloads are a few numbers and words under plain names, and need no walk."""
    json = ""
    for name, value in fields.items():
        if type(name) is not str:
            return None
        key, _, holds = _keys[name]
        kind = type(value)
        if holds != "data" or len(json) > _MAX_BYTES:
            return None
        if kind is str:
            json += f",{key}{text_json(value)}"
        elif kind is int and -_MAX_EXACT <= value <= _MAX_EXACT:
            json += f",{key}{value}"
        elif kind is bool:
            json += f",{key}{'true' if value else 'false'}"
        else:
            return None
    # A character takes at most four bytes.
    return f"{{{json[1:]}}}" if len(json) < _MAX_BYTES // 4 else None


def payload_json(value: object) -> str:
    if type(value) is dict and (flat := _flat_json(value)):
        return flat
    walk = _Walk()
    json = walk.write(value, "data")
    return _CUT_ITEM if walk.bytes_left < 0 and not walk.is_cut else json
