"""The fields that say why an operation failed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..tables import STATUS_TYPES
from .errors import causes_of, describe_error
from .pages import Reply, recognize_page


class Failure(NamedTuple):
    error_type: str | None
    """None leaves it to ingest."""
    error_code: str | None
    error_message: str


def judge_page(reply: Reply, operation: Mapping[str, Any]) -> Failure | None:
    """The failure that a challenge, a bot wall or a login page is, whatever its status."""
    sign = recognize_page(reply, operation.get("operation_type"), operation.get("is_login_attempt"))
    if sign is None:
        return None
    return Failure(sign["type"], f"{reply.status}" if reply.status >= 400 else None, sign["name"])


def judge_status(reply: Reply) -> Failure | None:
    if reply.status < 400:
        return None
    return Failure(STATUS_TYPES.get(f"{reply.status}", "UNKNOWN"), f"{reply.status}", f"HTTP {reply.status}")


def failure_of_error(error: BaseException, reply: Reply | None, operation: Mapping[str, Any]) -> Failure:
    """The failure that an error is, in the light of what had come back when it was raised."""
    name, message = type(error).__name__, describe_error(error)
    # aiohttp's error for a refused tunnel carries the proxy's reply, which says nothing of the site.
    if reply is None or any("Proxy" in type(cause).__name__ for cause in causes_of(error)):
        return Failure(None, name, message)
    if page := judge_page(reply, operation):
        return Failure(page.error_type, page.error_code or name, f"{page.error_message}: {message}")
    status = judge_status(reply)
    if status is None:
        return Failure(None, name, message)
    # A wait that timed out says that something was missing, and the status says why.
    return Failure(status.error_type if "Timeout" in name else None, status.error_code, message)
