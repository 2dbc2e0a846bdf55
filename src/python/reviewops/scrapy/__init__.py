"""Logs each attempt of a Scrapy crawl. It needs only settings: `ADDONS = {"reviewops.scrapy.Addon": 500}`."""

from .addon import Addon

__all__ = ["Addon"]
