"""CPU time for an entry, sender thread included: `log()`, and `logging` writing a JSON line to a file."""

import json
import logging
import os
import sys
import time

from reviewops import Logger
from reviewops.encoding import in_snake_case

url, folder, rounds = sys.argv[1], sys.argv[2], int(sys.argv[3])
with open(os.path.join(folder, "entries.json")) as file:
    entries = [in_snake_case(entry) for entry in json.load(file)]


class JsonFormatter(logging.Formatter):
    def format(self, record):
        return json.dumps({"time": record.created, **record.msg})


def with_logging(entries):
    handler = logging.FileHandler(os.path.join(folder, "log.ndjson"), "w")
    handler.setFormatter(JsonFormatter())
    logger = logging.Logger("baseline")
    logger.addHandler(handler)
    for entry in entries:
        logger.info(entry)
    handler.close()


def with_ours(entries, **options):
    with Logger(url, "sb_secret_k", **options) as logger:
        for entry in entries:
            logger.log(**entry)
    assert logger.stats().delivered == len(entries)


CONTENDERS = {
    "logging": with_logging,
    "memory": with_ours,
    "spool": lambda entries: with_ours(entries, spool_dir=os.path.join(folder, "spool")),
}


def microseconds(contender):
    started = time.process_time()
    contender(entries)
    return (time.process_time() - started) / len(entries) * 1e6


# The first round only warms up.
results = [{name: microseconds(each) for name, each in CONTENDERS.items()} for _ in range(rounds + 1)]
print(json.dumps(results[1:]))
