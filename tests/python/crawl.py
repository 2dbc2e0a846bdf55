"""Crawls as stdin says, and prints Scrapy's stats with all that the spider saw."""

import json
import sys

import scrapy
from scrapy.crawler import CrawlerProcess
from scrapy.downloadermiddlewares.retry import get_retry_request
from scrapy.loader import ItemLoader

given = json.load(sys.stdin)
seen = []


class Review(scrapy.Item):
    text = scrapy.Field()
    rating = scrapy.Field()


class Reviews(scrapy.Spider):
    name = "reviews"
    allowed_domains = ["127.0.0.1"]

    async def start(self):
        for request in self.start_requests():
            yield request

    def start_requests(self):
        for each in given["requests"]:
            yield self.request(**each)

    def request(self, url, callback="parse", errback=None, **more):
        return scrapy.Request(
            url, getattr(self, callback), errback=errback and getattr(self, errback), **more
        )

    def parse(self, response):
        seen.append([response.url, sorted(response.meta), sorted(map(str, response.request.headers))])
        for card in response.css(".review-card, .review"):
            loader = ItemLoader(Review(), card)
            loader.add_css("text", "::text")
            loader.add_css("rating", ".stars::text")
            yield loader.load_item()

    async def logged_in(self, response):
        for each in given["afterLogin"]:
            yield self.request(**each)

    def next_page(self, response):
        yield response.follow("/reviews/next", meta=response.meta)

    def then_stop(self, response):
        yield response.follow("/reviews/next", self.stop)

    def stop(self, response):
        from twisted.internet import reactor

        # The spider never closes.
        reactor.getThreadPool().stop()
        reactor.crash()

    def broken(self, response):
        yield {"text": "The first"}
        response.css(".missing::text").get().strip()

    def broken_at_once(self, response):
        return {}["reviews"]

    def again(self, response):
        return get_retry_request(response.request, spider=self, max_retry_times=1)


settings = {"LOG_LEVEL": "WARNING", "TELNETCONSOLE_ENABLED": False, "RETRY_TIMES": 1, **given["settings"]}
process = CrawlerProcess(settings)
crawler = process.create_crawler(Reviews)
process.crawl(crawler)
process.start()
print(json.dumps({"stats": crawler.stats.get_stats(), "seen": sorted(seen)}, default=str))
