"""How long hostile input takes to be refused."""

import json
from base64 import b64encode
from contextlib import closing
from dataclasses import replace
from functools import partial

from benchmarks.client import Connection, Request
from benchmarks.report import print_table
from benchmarks.servers import create_request, scratch_installation
from benchmarks.timing import interleave
from tests.bad_input import values


def run(*, quick: bool) -> None:
    with scratch_installation() as installation, closing(Connection(installation.start().url)) as connection:
        kinds = _hostile(create_request(connection, installation.create_workspace(live=True)))
        work = {
            f"{kind} {place}": partial(connection.send, replace(request, statuses=(400,)))
            for kind, requests in kinds.items()
            for place, request in enumerate(requests)
        }
        timings = interleave(work, 10 if quick else 100)
    rows = [
        (kind, max((timings[f"{kind} {at}"] for at in range(len(sent))), key=lambda each: each.median_ms))
        for kind, sent in kinds.items()
    ]
    print_table("Refusals", ["Input", "The slowest form's median / p99, ms"], rows)


def _hostile(create: Request) -> dict[str, list[Request]]:
    def with_field(name: str, as_json: str) -> Request:
        return replace(create, body=create.body[:-1] + f', "{name}": {as_json}}}'.encode())

    def upload(image: bytes) -> Request:
        body = json.dumps({"base64": b64encode(image).decode()}).encode()
        return replace(create, path="/v1/uploads/image", body=body)

    return {
        "NUL, a lone surrogate, 70,000 characters": [
            with_field("memo", json.dumps(text)) for text in values.UNSTORABLE.values()
        ],
        "Deep or unstorable JSON": [with_field("metadata", text) for text in values.UNSTORABLE_JSON.values()],
        "Huge integers": [with_field("discount", text) for text in values.HUGE_NUMBERS.values()],
        "Years 1 and 9999": [
            with_field("dueAt", json.dumps(text)) for text in values.OUT_OF_RANGE_DATES.values()
        ],
        "A forged cursor": [Request("GET", f"/v1/invoices?cursor=inv_{'0' * 26}", key=create.key)],
        "Image bombs": list(map(upload, values.image_bombs().values())),
    }
