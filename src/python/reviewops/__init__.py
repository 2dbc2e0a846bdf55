"""Logs a scraper's operations to ReviewOps, without slowing or breaking it."""

from .delivery.stats import Drop, LoggerError, LoggerStats
from .logger import Logger
from .track import Entry

__all__ = ["Drop", "Entry", "Logger", "LoggerError", "LoggerStats"]
