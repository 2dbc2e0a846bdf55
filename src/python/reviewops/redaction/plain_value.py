from __future__ import annotations

import dataclasses
import numbers
from collections import deque
from collections.abc import Mapping, Set
from datetime import date, datetime
from enum import Enum
from types import SimpleNamespace
from typing import Any

from ..tables import REDACTED


def as_text(value: object) -> str:
    """An exact `str`, even for bytes or an enum's member."""
    if isinstance(value, Enum):
        value = value.value
    return value.decode(errors="replace") if isinstance(value, bytes) else "".join([str(value), ""])


def plain_value(value: Any) -> object:
    """The data in an object that `json` would refuse: a dict, a list, a number or text."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, (bytes, bytearray, memoryview)):
        return f"[{len(value)} bytes]"
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, datetime) and value.utcoffset() is None:
        # A time with no zone is local, as `datetime.now()` gives it.
        return value.astimezone().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, BaseException):
        return {"name": type(value).__name__, "message": str(value), "cause": value.__cause__}
    # Some cookie jars are mappings, whose names say nothing of what they hold.
    if type(value).__name__.endswith(("CookieJar", "Cookies", "Cookie", "Morsel")):
        return REDACTED
    if isinstance(value, Mapping):
        return dict(value.items())
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value))
    if isinstance(value, (list, tuple, Set, deque)):
        return list(value)
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, SimpleNamespace) or hasattr(type(value), "model_fields"):
        return vars(value)
    return as_text(value)
