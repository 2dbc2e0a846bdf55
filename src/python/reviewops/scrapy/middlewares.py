"""These only look, and pass everything on as it came. Scrapy 2.11 also gives each method the spider."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from scrapy import Request, Spider
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import Response

from .addon import Addon

if TYPE_CHECKING:
    from typing_extensions import Self


class _Watcher:
    def __init__(self, crawler: Crawler) -> None:
        addon = next((each for each in crawler.addons.addons if isinstance(each, Addon)), None)
        if addon is None:
            raise NotConfigured
        self._crawl = addon.crawl

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> Self:
        return cls(crawler)


class DownloadWatcher(_Watcher):
    def process_response(
        self, request: Request, response: Response, spider: Spider | None = None
    ) -> Response:
        self._crawl.downloaded(request, response)
        return response

    def process_exception(self, request: Request, exception: Exception, spider: Spider | None = None) -> None:
        self._crawl.downloaded(request, exception)


class BodyWatcher(_Watcher):
    def process_response(
        self, request: Request, response: Response, spider: Spider | None = None
    ) -> Response:
        if attempt := self._crawl.downloading.get(request):
            attempt.response = response
        return response


class OutputWatcher(_Watcher):
    def process_spider_input(self, response: Response, spider: Spider | None = None) -> None:
        if attempt := self._crawl.scraping.get(id(response)):
            attempt.is_accepted = True

    def process_spider_output(
        self, response: Response, result: Iterable[Any], spider: Spider | None = None
    ) -> Iterator[Any]:
        attempt = self._crawl.scraping.get(id(response))
        for output in result:
            if attempt:
                attempt.note_output(output)
            yield output

    async def process_spider_output_async(
        self, response: Response, result: AsyncIterator[Any], spider: Spider | None = None
    ) -> AsyncIterator[Any]:
        attempt = self._crawl.scraping.get(id(response))
        async for output in result:
            if attempt:
                attempt.note_output(output)
            yield output
