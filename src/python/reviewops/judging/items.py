from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

# Fields are looked for in the first items only.
_ITEMS_THAT_NAME_FIELDS = 100


def _is_empty(value: object) -> bool:
    """0 and False are values."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, (list, tuple, set)):
        return all(member is None or (isinstance(member, str) and not member.strip()) for member in value)
    if isinstance(value, dict):
        return not value
    return value is None or (isinstance(value, float) and value != value)


def _fields_of(item: Any) -> Mapping[Any, object]:
    """Of a Scrapy item, a named tuple, or an instance of a dataclass, attrs or pydantic."""
    kind = type(item)
    if isinstance(item, Mapping):
        # An ItemLoader leaves out the field for which it found nothing.
        return {**dict.fromkeys(getattr(kind, "fields", ())), **item}
    if dataclasses.is_dataclass(item):
        names = [field.name for field in dataclasses.fields(item)]
    elif hasattr(kind, "__attrs_attrs__"):
        names = [field.name for field in kind.__attrs_attrs__]
    else:
        names = list(getattr(kind, "model_fields", None) or getattr(kind, "_fields", ()))
    return {name: getattr(item, name, None) for name in names}


class Tally:
    """How many items there were, and which fields were empty in all of them. It keeps no item."""

    def __init__(self) -> None:
        self.count = 0
        self._seen: set[object] = set()
        self._empty: list[object] = []

    @property
    def empty_fields(self) -> list[str] | None:
        return [str(name) for name in self._empty] if self._seen else None

    def add(self, item: object) -> None:
        self.count += 1
        may_name_fields = self.count <= _ITEMS_THAT_NAME_FIELDS
        if not (may_name_fields or self._empty):
            return
        try:
            fields = item if type(item) is dict else _fields_of(item)
            if may_name_fields and not self._seen.issuperset(fields):
                self._empty += [name for name in fields if name not in self._seen]
                self._seen.update(fields)
            if self._empty:
                self._empty = [name for name in self._empty if _is_empty(fields.get(name))]
        except Exception:
            # An item that cannot be read still counts.
            return
