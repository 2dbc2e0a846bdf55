"""Seconds for one crawl, from its start to the end of its last flush, with the add-on and without."""

import gc
import json
import sys
import time

import scrapy
from scrapy.crawler import CrawlerRunner
from scrapy.utils.reactor import install_reactor

install_reactor("twisted.internet.asyncioreactor.AsyncioSelectorReactor")

from twisted.internet import defer, task  # noqa: E402

url, site, pages, rounds = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
PLAIN = {"TELNETCONSOLE_ENABLED": False, "LOG_ENABLED": False, "CONCURRENT_REQUESTS_PER_DOMAIN": 16}
SETTINGS = {
    "without": PLAIN,
    "with": {
        **PLAIN,
        "ADDONS": {"reviewops.scrapy.Addon": 500},
        "REVIEWOPS_URL": url,
        "REVIEWOPS_KEY": "rok_abcdefgh",
        "REVIEWOPS_PLATFORM": "platform-a",
    },
}


class Reviews(scrapy.Spider):
    name = "reviews"

    def parse(self, response):
        for card in response.css(".review"):
            yield {"author": card.css(".author::text").get(), "text": card.css("p::text").get()}


@defer.inlineCallbacks
def crawl(name, number):
    runner = CrawlerRunner(SETTINGS[name])
    crawler = runner.create_crawler(Reviews)
    # No address comes twice, so no cache knows it.
    urls = [f"{site}/shop-{number}-{page}/reviews?page=2" for page in range(pages)]
    gc.collect()
    started, cpu_started = time.perf_counter(), time.process_time()
    yield runner.crawl(crawler, start_urls=urls)
    times = {"wall": time.perf_counter() - started, "cpu": time.process_time() - cpu_started}
    counted = "reviewops/delivered" if name == "with" else "response_received_count"
    assert crawler.stats.get_value(counted) == pages
    return times


@defer.inlineCallbacks
def main(_reactor):
    results = []
    for number in range(rounds + 1):
        results.append({})
        # Each goes first in turn. The first round only warms up.
        for name in sorted(SETTINGS, reverse=number % 2 == 1):
            results[-1][name] = yield crawl(name, number)
    print(json.dumps(results[1:]))


task.react(main)
