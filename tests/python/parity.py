"""Answers each case on stdin as the Node logger is expected to."""

import json
import sys

from reviewops.encoding import EntryEncoder, in_snake_case
from reviewops.judging.items import Tally
from reviewops.judging.pages import Reply, recognize_page
from reviewops.redaction.payload import payload_json
from reviewops.redaction.text import clean_proxy, clean_text


def page(reply, operation_type):
    sign = recognize_page(Reply(**reply), operation_type)
    return sign and [sign["type"], sign["name"]]


def items(given):
    tally = Tally()
    for item in given:
        tally.add(item)
    return [tally.count, tally.empty_fields]


def entry(given):
    members = EntryEncoder({"job": "nightly"}, None, "rok_abcdef").encode(in_snake_case(given))
    return json.loads("{" + members[1:])


ANSWERS = {
    "text": clean_text,
    "proxy": clean_proxy,
    "payload": lambda value: json.loads(payload_json(value)),
    "page": page,
    "items": items,
    "entry": entry,
}
print(json.dumps([ANSWERS[sys.argv[1]](*case) for case in json.load(sys.stdin.buffer)]))
