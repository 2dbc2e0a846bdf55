from __future__ import annotations

import asyncio
import json
import logging
import os
from dataclasses import asdict
from typing import Any

from scrapy import Spider, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.settings import BaseSettings
from twisted.internet.threads import deferToThread

from .. import options
from ..logger import Logger
from .crawl import Crawl

_MIDDLEWARES = [
    # The first to see a response or an error, and the first to see a body that is not compressed.
    ("DOWNLOADER_MIDDLEWARES", "DownloadWatcher", 9999),
    ("DOWNLOADER_MIDDLEWARES", "BodyWatcher", 589),
    # Nearest to the spider, to see what its callback yields before anything is filtered.
    ("SPIDER_MIDDLEWARES", "OutputWatcher", 9999),
]
_REPORTED = ("logged", "delivered", "rejected", "dropped", "handed_over")


def _setting(settings: BaseSettings, name: str) -> Any:
    value = settings.get(f"REVIEWOPS_{name}")
    return (os.environ.get(f"REVIEWOPS_{name}") or None) if value in (None, "") else value


def _dict_setting(settings: BaseSettings, name: str) -> dict[str, Any]:
    value = _setting(settings, name) or {}
    try:
        return dict(json.loads(value) if isinstance(value, str) else value)
    except (TypeError, ValueError):
        raise ValueError(f"REVIEWOPS_{name} must be a dict, or a JSON object") from None


class Addon:
    """A wrong setting turns the add-on off with a warning, and the crawl goes on."""

    def __init__(self, crawler: Crawler) -> None:
        self.crawl = Crawl(crawler)
        self._crawler = crawler
        self._logger: Logger | None = None

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> Addon:
        return cls(crawler)

    def update_settings(self, settings: BaseSettings) -> None:
        try:
            self._read(settings)
        except ValueError as error:
            raise NotConfigured(str(error)) from None
        for setting, name, order in _MIDDLEWARES:
            settings[setting][f"reviewops.scrapy.middlewares.{name}"] = order
        self._crawler.signals.connect(self._open, signals.spider_opened)
        self._crawler.signals.connect(self._close, signals.spider_closed)

    def _read(self, settings: BaseSettings) -> None:
        self._fields = {
            name.lower(): _setting(settings, name) for name in ("PLATFORM", "ACCOUNT", "ACCOUNT_ID")
        }
        self._fields["operation_type"] = _setting(settings, "OPERATION_TYPE") or "GET_REVIEWS"
        self._options = {name.lower(): _setting(settings, name) for name in ("URL", "KEY", "SPOOL_DIR")}
        missing = [f"REVIEWOPS_{name.upper()}" for name in ("url", "key") if not self._options[name]]
        if not (self._fields["platform"] or self._fields["account_id"]):
            missing.append("REVIEWOPS_PLATFORM")
        if missing:
            raise ValueError(f"set {' and '.join(missing)}")
        options.ingest_endpoint(self._options["url"])
        options.checked_key(self._options["key"])
        spider = str(getattr(self._crawler.spider, "name", ""))[:100]
        self._options["tags"] = options.checked_tags({"spider": spider, **_dict_setting(settings, "TAGS")})
        self._options["organization_id"] = options.checked_organization(_setting(settings, "ORGANIZATION_ID"))
        is_placed = self._options["organization_id"] or self._fields["account_id"]
        if self._options["key"].startswith("sb_secret_") and not is_placed:
            # It stays on, since each request may give its own.
            logging.getLogger("reviewops").warning("With the secret key, set REVIEWOPS_ORGANIZATION_ID")
        self._proxy_labels = _dict_setting(settings, "PROXY_LABELS")
        try:
            given = _setting(settings, "CLOSE_TIMEOUT")
            self._close_timeout = 10.0 if given is None else float(given)
        except (TypeError, ValueError):
            raise ValueError("REVIEWOPS_CLOSE_TIMEOUT must be a number of seconds") from None

    def _open(self, spider: Spider) -> None:
        self._logger = Logger(**self._options)
        self.crawl.begin(self._logger, self._fields, self._proxy_labels)

    async def _close(self, spider: Spider) -> None:
        if self._logger is None:
            return
        self.crawl.end()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            await deferToThread(self._logger.close, self._close_timeout)
        else:
            await loop.run_in_executor(None, self._logger.close, self._close_timeout)
        counts = asdict(self._logger.stats())
        for name in _REPORTED:
            self._crawler.stats.set_value(f"reviewops/{name}", counts[name])
