"""Follows each attempt from the downloader to the end of its callback.

No middleware hears of a retry that another one orders, and no signal marks the end of a callback. So the
downloader's `fetch` and the scraper's `enqueue_scrape` are wrapped, and their results passed on untouched.
"""

from __future__ import annotations

import functools
import logging
import time
import weakref
from collections.abc import Mapping
from typing import Any, Callable, TypeVar, cast

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import IgnoreRequest
from scrapy.http import Response
from scrapy.http.request import NO_CALLBACK
from twisted.internet.defer import Deferred
from twisted.python.failure import Failure

from ..logger import Logger
from .attempt import Attempt
from .backlog import Backlog

Method = TypeVar("Method", bound=Callable[..., None])

# After this long, a response that has reached no callback, or a redirect that nobody holds, never will.
_PATIENCE = 2.0


def _harmless(method: Method) -> Method:
    """A fault in the add-on must not become the spider's."""

    @functools.wraps(method)
    def guarded(crawl: Crawl, *args: Any) -> None:
        try:
            method(crawl, *args)
        except Exception:
            crawl.warn_once("An attempt could not be logged")

    return cast(Method, guarded)


def _chain_of(request: Request) -> tuple[str, ...]:
    """Names a redirected request, even after a queue on disk has made a copy of it."""
    return (*request.meta.get("redirect_urls", ()), request.url)


def _passing_on(result: Any, watch: Callable[[Any, Any], None], subject: object) -> Any:
    watch(result, subject)
    return result


class Crawl:
    def __init__(self, crawler: Crawler) -> None:
        self.downloading: dict[Request, Attempt] = {}
        self.scraping: dict[int, Attempt] = {}
        """By the id of the response or failure that the spider was given."""
        self._crawler = crawler
        self._started: dict[Request, float] = {}
        self._fetched: dict[Request, tuple[Attempt, float]] = {}
        self._redirected: dict[tuple[str, ...], list[tuple[Attempt, float, weakref.ref[Request]]]] = {}
        self._sweep_at = 0.0
        self._hears_errbacks = self._has_warned = False

    def begin(self, logger: Logger, fields: Mapping[str, Any], proxy_labels: Mapping[str, str]) -> None:
        self._logger, self._fields, self._proxy_labels = logger, fields, proxy_labels
        # What a spool promises against `kill -9` holds from the moment that an attempt ends.
        self._ended = Backlog(self._log, may_wait=not logger._has_spool)
        logger._tracker.running[self._ended] = True
        engine: Any = self._crawler.engine
        fetch, enqueue_scrape = engine.downloader.fetch, engine.scraper.enqueue_scrape

        def watched_fetch(request: Request, *args: Any, **kwargs: Any) -> Any:
            self._started[request] = time.monotonic()
            return self._then(fetch(request, *args, **kwargs), self._after_fetch, request)

        def watched_scrape(result: Response | Failure, request: Request, *args: Any, **kwargs: Any) -> Any:
            self._before_scrape(result, request)
            return self._then(enqueue_scrape(result, request, *args, **kwargs), self._after_scrape, result)

        engine.downloader.fetch, engine.scraper.enqueue_scrape = watched_fetch, watched_scrape
        self._crawler.signals.connect(self._on_spider_error, signals.spider_error)

    def warn_once(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            logging.getLogger("reviewops").warning(message, exc_info=True)

    def _then(self, pending: Any, watch: Callable[[Any, Any], None], subject: object) -> Any:
        if isinstance(pending, Deferred):
            return pending.addBoth(_passing_on, watch, subject)
        self.warn_once("This release of Scrapy is not supported, so nothing is logged")
        self._started.clear()
        self.scraping.clear()
        return pending

    @_harmless
    def end(self) -> None:
        self._sweep(time.monotonic(), is_last=True)
        self._ended.drain()

    @_harmless
    def downloaded(self, request: Request, result: Response | Exception) -> None:
        started, meta = self._started.get(request), request.meta
        is_robots = meta.get("dont_obey_robotstxt") and request.callback is NO_CALLBACK
        # A request that was filtered, as offsite or by robots.txt, was never tried.
        if started is None or is_robots or isinstance(result, IgnoreRequest):
            return
        if request in self.downloading:
            # A middleware has answered the error with a response of its own.
            return
        hops = self._redirected.get(_chain_of(request)) if self._redirected else None
        attempt = Attempt(request, self._fields, self._proxy_labels, hops.pop()[0] if hops else None)
        self.downloading[request] = attempt
        # The time since `fetch` includes the wait for a download slot.
        elapsed = time.monotonic() - started
        if isinstance(result, Response):
            attempt.response = result
            attempt.seconds += min(elapsed, meta.get("download_latency") or elapsed)
        else:
            attempt.error = result
            attempt.seconds += min(elapsed, float(meta.get("download_timeout") or elapsed))

    @_harmless
    def _after_fetch(self, result: Request | Response | Failure, request: Request) -> None:
        self._started.pop(request, None)
        attempt, now = self.downloading.pop(request, None), time.monotonic()
        if now >= self._sweep_at:
            self._sweep(now)
        if attempt is None:
            return
        if isinstance(result, Request):
            if len(_chain_of(result)) > len(_chain_of(request)):
                self._redirected.setdefault(_chain_of(result), []).append((attempt, now, weakref.ref(result)))
            else:
                attempt.will_retry = True
                self._ended.add(attempt)
            return
        if isinstance(result, Failure):
            attempt.error = attempt.error or result.value
        else:
            attempt.response = result
        if request.callback is NO_CALLBACK:
            self._ended.add(attempt)
        else:
            self._fetched[request] = (attempt, now)

    @_harmless
    def _before_scrape(self, result: Response | Failure, request: Request) -> None:
        if request not in self._fetched:
            return
        self.scraping[id(result)] = self._fetched.pop(request)[0]
        # What an errback yields for a download error passes no middleware. A listener slows every request.
        if isinstance(result, Failure) and request.errback and not self._hears_errbacks:
            self._hears_errbacks = True
            self._crawler.signals.connect(self._on_request_scheduled, signals.request_scheduled)

    @_harmless
    def _after_scrape(self, _: object, result: Response | Failure) -> None:
        if attempt := self.scraping.pop(id(result), None):
            self._ended.add(attempt)

    def _on_spider_error(self, failure: Failure, response: Response | Failure) -> None:
        if attempt := self.scraping.get(id(response)):
            attempt.spider_error = failure.value

    def _on_request_scheduled(self, request: Request) -> None:
        for attempt in self.scraping.values():
            if attempt.error:
                attempt.note_request(request)

    def _sweep(self, now: float, is_last: bool = False) -> None:
        """Logs what `engine.download` fetched, and redirects that were filtered as duplicate or offsite."""
        self._sweep_at = now + _PATIENCE
        for request, (attempt, since) in list(self._fetched.items()):
            if is_last or now - since > _PATIENCE:
                del self._fetched[request]
                self._ended.add(attempt)
        for chain, hops in list(self._redirected.items()):
            for hop in list(hops):
                attempt, since, next_request = hop
                if is_last or (now - since > _PATIENCE and next_request() is None):
                    hops.remove(hop)
                    self._ended.add(attempt)
            if not hops:
                del self._redirected[chain]

    @_harmless
    def _log(self, attempt: Attempt) -> None:
        self._logger.log(**attempt.entry())
