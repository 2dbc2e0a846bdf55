"""What the tests' short programs take as given."""

import asyncio  # noqa: F401
import dataclasses
import json
import os
import signal  # noqa: F401
import sys
import threading  # noqa: F401
import time  # noqa: F401

from reviewops import Logger

OPERATION = {"platform": "platform-a", "operation_type": "GET_REVIEWS"}


def new_logger(**options):
    key, organization_id = os.environ.get("KEY", "sb_secret_k"), os.environ.get("ORGANIZATION_ID")
    return Logger(sys.argv[1], key, organization_id=organization_id, **options)


def log(logger, count, **fields):
    for number in range(count):
        logger.log(**{**OPERATION, "status": "SUCCESS", "resource_id": number, **fields})


def report(value):
    print(json.dumps(value, default=dataclasses.asdict), flush=True)
