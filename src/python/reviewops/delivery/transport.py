"""One request to ingest, and what its reply means."""

from __future__ import annotations

import base64
import contextlib
import gzip
import http.client
import json
import ssl
import time
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import SplitResult, unquote

from ..judging.errors import describe_error
from ..options import KEY_ADVICE
from ..redaction.text import clean_text
from ..tables import CLOCK_HEADER, REDACTED, WRONG_CLOCK
from .stats import LoggerError

# A mistaken header must not silence the logger for a day.
_MAX_RETRY_AFTER = 15 * 60
_MAX_REPLY_BYTES = 16 * 2**20


@dataclass
class Outcome:
    kind: str
    """stored; misdated, to be dated again; refused, though parts of it may be taken; or failed."""
    server_time: float | None = None
    duplicates: int = 0
    rejected: list[Any] = field(default_factory=list)
    error: LoggerError = LoggerError("", "")
    retry_after: float = 0

    @property
    def is_crash(self) -> bool:
        """An error inside the function, or its CPU or memory limit: the batch itself may be the cause."""
        return self.error.status in (500, 546)


def _retry_after(header: str) -> float:
    try:
        is_seconds = header.replace(".", "").isdigit()
        seconds = float(header) if is_seconds else parsedate_to_datetime(header).timestamp() - time.time()
    except (TypeError, ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), _MAX_RETRY_AFTER)


def _as_object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


@dataclass
class Transport:
    """Follows no redirect and takes no proxy from the environment: either would hand the key to others."""

    endpoint: SplitResult
    key: str = field(repr=False)
    timeout: float
    compresses: bool
    proxy: SplitResult | None = field(repr=False)
    _tls: ssl.SSLContext | None = None

    def send(self, lines: list[bytes], unchecked: int | None) -> Outcome:
        """`unchecked` is the time by the clock that dated the lines, if the server is to check it."""
        body = b"\n".join(lines) + b"\n"
        headers = {
            "apikey": self.key,
            "content-type": "application/x-ndjson",
            "user-agent": "reviewops-python",
            CLOCK_HEADER: "checked" if unchecked is None else f"{unchecked}",
        }
        if self.compresses:
            body, headers["content-encoding"] = gzip.compress(body, 6), "gzip"
        try:
            return self._interpret(*self._post(body, headers))
        except Exception as error:
            cause = clean_text(describe_error(error), 300)
            message = f"cannot reach {self.endpoint.geturl()} ({cause}). Check `url`; will retry"
            return Outcome("failed", error=LoggerError("unreachable", message))

    def _connection(self) -> http.client.HTTPConnection:
        address = (self.proxy or self.endpoint).netloc.rpartition("@")[2]
        if self.endpoint.scheme == "http":
            return http.client.HTTPConnection(address, timeout=self.timeout)
        self._tls = self._tls or ssl.create_default_context()
        return http.client.HTTPSConnection(address, timeout=self.timeout, context=self._tls)

    def _post(self, body: bytes, headers: dict[str, str]) -> tuple[int, str, bytes]:
        with contextlib.closing(self._connection()) as connection:
            target = self.endpoint.path
            if self.proxy:
                login = unquote(self.proxy.netloc.rpartition("@")[0]).encode()
                own = {"proxy-authorization": f"Basic {base64.b64encode(login).decode()}"} if login else {}
                if self.endpoint.scheme == "https":
                    connection.set_tunnel(self.endpoint.netloc, headers=own)
                else:
                    target, headers = self.endpoint.geturl(), {**headers, **own}
            connection.connect()
            # A gateway may answer 413 and hang up while the body is still being written.
            with contextlib.suppress(ConnectionError, ssl.SSLEOFError):
                connection.request("POST", target, body, headers)
            with connection.getresponse() as reply:
                return reply.status, reply.getheader("retry-after", "").strip(), reply.read(_MAX_REPLY_BYTES)

    def _interpret(self, status: int, retry_after: str, text: bytes) -> Outcome:
        try:
            body = _as_object(json.loads(text))
        except ValueError:
            body = {}
        now = body.get("serverTime")
        server_time = now if isinstance(now, (int, float)) and 0 < now < 1e14 else None
        # A login page also answers 200, so only ingest's own reply counts as stored.
        if 200 <= status < 300 and isinstance(body.get("accepted"), int):
            return Outcome(
                "stored", server_time, int(body.get("duplicates", 0)), list(body.get("rejected", []))
            )
        refusal = _as_object(body.get("error"))
        code, said = refusal.get("code"), refusal.get("message", body.get("message"))
        message = clean_text(said.replace(self.key, REDACTED), 300) if isinstance(said, str) else ""
        if code == WRONG_CLOCK and server_time:
            return Outcome("misdated", server_time)
        if status == 413:
            return Outcome(
                "refused", error=LoggerError("too_large", message or "the entry is too large", status)
            )
        if status in (400, 422) and isinstance(code, str):
            return Outcome("refused", server_time, error=LoggerError(code, message, status))
        return Outcome("failed", error=self._failure(status, message), retry_after=_retry_after(retry_after))

    def _failure(self, status: int, detail: str) -> LoggerError:
        answer = f"{self.endpoint.geturl()} answered {status}{detail and f' ({detail})'}"
        if status in (401, 403):
            return LoggerError("bad_key", f"the key was refused: {answer}. {KEY_ADVICE}", status)
        if status >= 500 or status in (408, 425, 429):
            return LoggerError("unavailable", f"{answer}; will retry", status)
        advice = "Check `url`, and that the ingest function is deployed"
        return LoggerError("bad_url", f"{answer}, which is no reply of the ingest function. {advice}", status)
