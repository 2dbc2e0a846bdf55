"""Fetches each address with one client, under `track`. An entry's tag says how, and its resource what."""

import asyncio
import contextlib
import json
import sys

from prelude import OPERATION, new_logger

logger = new_logger()
given = json.load(sys.stdin)


def track(how, url, **fields):
    return logger.track(**OPERATION, tags={"how": how}, resource_id=url, **fields)


def with_http_clients():
    import aiohttp
    import curl_cffi
    import httpx
    import requests

    client = httpx.Client(follow_redirects=True, timeout=60)
    for url in given["pages"]:
        for how, get in {"requests": requests.get, "httpx": client.get, "curl_cffi": curl_cffi.get}.items():
            track(how, url)(get)(url)
        with contextlib.suppress(requests.HTTPError), track("raised", url) as entry:
            entry.response = requests.get(url)
            entry.response.raise_for_status()
    # A streamed body is still there to be read.
    assert track("stream", "")(requests.get)(given["pages"][0], stream=True).raw.read()

    def options(url):
        return {"timeout": 0.3 if url.endswith("hang") else 60}

    for url, proxy in given["failures"]:
        for how, get in {
            "requests": lambda url, proxy: requests.get(url, proxies={"all": proxy}, **options(url)),
            "httpx": lambda url, proxy: httpx.get(url, proxy=proxy, **options(url)),
            "curl_cffi": lambda url, proxy: curl_cffi.get(url, proxy=proxy, **options(url)),
        }.items():
            with contextlib.suppress(Exception):
                track(how, url, proxy_used=proxy)(get)(url, proxy)

    async def with_aiohttp():
        async with aiohttp.ClientSession() as session:
            for url, proxy in [(url, None) for url in given["pages"]] + given["failures"]:
                timeout = aiohttp.ClientTimeout(options(url)["timeout"])
                with contextlib.suppress(Exception):
                    async with track("aiohttp", url, proxy_used=proxy) as entry:
                        entry.response = await session.get(url, proxy=proxy, timeout=timeout)
                        await entry.response.read()

            # So is one that aiohttp has received and nobody has read.
            async with track("unread", given["unread"]) as entry:
                response = entry.response = await session.get(given["unread"])
                await response.content.wait_eof()
            assert await response.text()

    asyncio.run(with_aiohttp())


def with_playwright():
    from playwright import async_api, sync_api

    with sync_api.sync_playwright() as playwright:
        page = playwright.chromium.launch(**given["browser"]).new_page()
        for url in given["pages"]:
            track("goto", url)(page.goto)(url)
            track("request", url)(page.request.get)(url)

    async def with_page():
        async with async_api.async_playwright() as playwright:
            page = await (await playwright.chromium.launch(**given["browser"])).new_page()
            for url in given["pages"]:
                async with track("page", url, page=page):
                    await page.goto(url)
            for url in given["waits"]:
                with contextlib.suppress(async_api.TimeoutError):
                    async with track("wait", url, page=page):
                        await page.goto(url)
                        await page.wait_for_selector(".missing", timeout=300)
            async with track("frozen", "", page=page):
                await page.goto("about:blank")
                await page.evaluate("setTimeout(() => { for (;;); })")

    asyncio.run(with_page())


with_playwright() if "browser" in given else with_http_clients()
