"""Refuses the options that can never work. No message repeats a value, which may be a secret by mistake."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from urllib.parse import SplitResult, urlsplit
from uuid import UUID

from .redaction.plain_value import as_text
from .tables import TAG_LIMITS

KEY_ADVICE = "`key` must be the project's secret key or an organization's rok_ key"


def _address(url: object, schemes: tuple[str, ...]) -> SplitResult | None:
    try:
        parts = urlsplit(str(url).strip())
        return parts if parts.scheme in schemes and parts.hostname and parts.port != 0 else None
    except ValueError:
        return None


def ingest_endpoint(url: object) -> SplitResult:
    parts = _address(url, ("http", "https"))
    if not parts or "@" in parts.netloc:
        raise ValueError(
            "reviewops: `url` must be the Supabase project's URL, such as https://abc.supabase.co"
        )
    base = re.sub(r"(?:/functions/v1)?(?:/ingest(?:/logs)?)?/*\Z", "", parts.path, count=1)
    return parts._replace(path=f"{base}/functions/v1/ingest/logs", query="", fragment="")


def checked_proxy(proxy: str | None) -> SplitResult | None:
    parts = _address(proxy, ("http",))
    if proxy and not parts:
        raise ValueError("reviewops: `proxy` must be an HTTP proxy's URL, such as http://proxy.internal:3128")
    return parts


def checked_key(key: object) -> str:
    if isinstance(key, str) and re.fullmatch("[!-~]+", key.strip()):
        return key.strip()
    raise ValueError(f"reviewops: {KEY_ADVICE}")


def key_prefix(key: str) -> str | None:
    """The start of a tenant key, which tells it from others and is no secret."""
    return key[:10] if key.startswith("rok_") else None


def checked_organization(organization_id: object) -> str | None:
    try:
        return str(UUID(str(organization_id).strip())) if organization_id else None
    except ValueError:
        raise ValueError(
            "reviewops: `organization_id` must be a UUID. See: reviewops organizations list"
        ) from None


def _is_tag_name(name: str) -> bool:
    is_spelled = all(char in "_.:/-" or unicodedata.category(char)[0] in "LMN" for char in name)
    return is_spelled and 0 < len(name) <= TAG_LIMITS["nameLength"] and name != "__proto__"


def checked_tags(tags: object) -> dict[str, object]:
    """A tag that ingest refuses would cost every entry."""
    if not isinstance(tags, (Mapping, type(None))):
        raise ValueError('reviewops: `tags` must be a dict, such as {"job": "nightly"}')
    given = {as_text(name): value for name, value in (tags or {}).items() if value not in (None, "")}
    if len(given) > TAG_LIMITS["count"]:
        raise ValueError(f"reviewops: `tags`: an entry has at most {TAG_LIMITS['count']}, not {len(given)}")
    for name, value in given.items():
        if not _is_tag_name(name):
            rule = f"a name has 1 to {TAG_LIMITS['nameLength']} letters, digits or _ - . : /"
            raise ValueError(f"reviewops: `tags`: {rule}")
        if isinstance(value, (Mapping, list, tuple, set)) or len(as_text(value)) > TAG_LIMITS["valueLength"]:
            rule = f"must be text of at most {TAG_LIMITS['valueLength']} characters"
            raise ValueError(f'reviewops: `tags`: "{name}" {rule}')
    return given


def check_range(name: str, value: object, least: float, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not least <= value <= most:
        raise ValueError(f"reviewops: `{name}` must be a number from {least} to {most}")
