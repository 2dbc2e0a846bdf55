# Generated from the TypeScript by `npm run python-tables`. Do not edit.
from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TypedDict
from uuid import UUID


class Fields(TypedDict, total=False):
    """An entry's fields as keyword arguments."""

    id: str | UUID | None
    created_at: str | datetime | None
    account_id: str | UUID | None
    operation_type: str | None
    status: str | None
    execution_time_ms: float | None
    retry_count: int | None
    auth_type_detected: str | None
    session_refreshed: bool | None
    proxy_used: str | Mapping[str, object] | None
    error_type: str | None
    error_code: str | int | None
    error_message: str | None
    resource_id: str | int | None
    user_agent: str | None
    screenshot_path: str | None
    request_payload: object | None
    response_summary: object | None
    account: str | int | None
    empty_fields: Sequence[str] | None
    item_count: int | None
    organization_id: str | UUID | None
    platform: str | int | None
    tags: Mapping[str, object] | None
    will_retry: bool | None
    written_with: str | int | None


class FieldAttributes:
    """An entry's fields as attributes."""

    id: str | UUID | None = None
    created_at: str | datetime | None = None
    account_id: str | UUID | None = None
    operation_type: str | None = None
    status: str | None = None
    execution_time_ms: float | None = None
    retry_count: int | None = None
    auth_type_detected: str | None = None
    session_refreshed: bool | None = None
    proxy_used: str | Mapping[str, object] | None = None
    error_type: str | None = None
    error_code: str | int | None = None
    error_message: str | None = None
    resource_id: str | int | None = None
    user_agent: str | None = None
    screenshot_path: str | None = None
    request_payload: object | None = None
    response_summary: object | None = None
    account: str | int | None = None
    empty_fields: Sequence[str] | None = None
    item_count: int | None = None
    organization_id: str | UUID | None = None
    platform: str | int | None = None
    tags: Mapping[str, object] | None = None
    will_retry: bool | None = None
    written_with: str | int | None = None
