"""Lists, filters, search and the overview, in a small installation and a large one."""

import shutil
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from benchmarks import population
from benchmarks.client import Connection, Request
from benchmarks.count_queries import count_queries
from benchmarks.inside import call_inside
from benchmarks.report import print_table, verdict
from benchmarks.servers import scratch_installation
from benchmarks.timing import interleave
from tests.support.installation import Installation, Key

SMALL, LARGE = 10_000, 1_000_000
# With the database's log while it is seeded.
DISK_BYTES_PER_INVOICE = 12_000
TARGET = 2.0


def run(*, quick: bool) -> None:
    sizes = (SMALL, LARGE // 10 if quick else LARGE)
    if shutil.disk_usage(tempfile.gettempdir()).free < (needed := sum(sizes) * DISK_BYTES_PER_INVOICE):
        raise SystemExit(f"The scale benchmark needs {needed / 10**9:.0f} GB of free disk.")
    with scratch_installation() as small, scratch_installation() as large:
        filled = {}
        for size, installation in zip(sizes, (small, large), strict=True):
            installation.run("migrate")
            filled[size] = installation, call_inside(installation, "benchmarks.scenes.fill", size)
        compare(filled, rounds=20 if quick else 60)


def compare(filled: Mapping[int, tuple[Installation, dict[str, Any]]], rounds: int) -> None:
    work, queries, sizes = {}, {}, sorted(filled)
    with ExitStack() as stack:
        for size, (installation, seeded) in filled.items():
            requests = requests_for(seeded)
            sized = {f"{name} {size}": request for name, request in requests.items()}
            queries |= count_queries(sized, installation.env)
            connection = stack.enter_context(closing(Connection(installation.start("--no-demo").url)))
            work |= {name: partial(connection.send, request) for name, request in sized.items()}
        timings = interleave(work, rounds)
    rows = []
    for name in requests:
        small, large = (f"{name} {size}" for size in sizes)
        ratio = timings[large].median_ms / timings[small].median_ms
        counts = f"{queries[small]}, {queries[large]}"
        rows.append((name, timings[small], timings[large], counts, verdict(ratio, TARGET)))
    header = ["Work", *(f"At {size:,}: median / p99, ms" for size in sizes), "Queries", "Target"]
    print_table("Scale", header, rows)


def requests_for(seeded: dict[str, Any]) -> dict[str, Request]:
    early, start = seeded["early"], datetime.now(UTC).date() - timedelta(days=500)
    end = start + timedelta(days=30)
    api = {
        "list": "",
        "deep page": f"cursor={early['id']}",
        "two statuses": "status=open,past_due",
        "open, oldest first": "status=open&order=asc",
        "one customer": f"customerId={early['customer_id']}",
        "a month last year": f"createdAfter={start}T00:00:00Z&createdBefore={end}T00:00:00Z",
    }
    dashboard = {
        "list": "",
        "deep page": f"before={early['sequence']}",
        "two statuses": "status=open,past_due",
        "paid, a month last year": f"status=paid&start={start}&end={end}",
        "over 90 days late": "age=over_90&currency=IDR",
        "not yet due": "age=not_due&currency=IDR",
        "search a number": f"q={early['number']}",
        "search a common amount": f"q={population.LIST_PRICE}",
        "search an amount that none has": "q=1.234.567",
        "search one customer": f"q={population.ONE_CUSTOMER['name'].split()[1]}",
        "search a common name": "q=budi",
        "search a common full name": "q=budi+santoso",
    }
    of_what_was_paid = {
        "list": "",
        "a month last year": f"start={start}&end={end}",
        "search an amount that none has": "q=1.234.567",
        "search a common name": "q=budi",
    }
    pages = {
        **{name: f"/dashboard/invoices?{query}" for name, query in dashboard.items()},
        **{
            f"{section}, {name}": f"/dashboard/{section}?{query}"
            for section in ("receipts", "payments")
            for name, query in of_what_was_paid.items()
        },
        "receipts, void": "/dashboard/receipts?status=void",
        "payments, refunded": "/dashboard/payments?status=refunded",
        "search the customer list": "/dashboard/customers?q=mokoginta",
        "overview": "/dashboard",
    }
    key, cookie = Key(*seeded["key"]), seeded["cookie"]
    return {
        **{
            f"API: {name}": Request("GET", f"/v1/invoices?{query}".rstrip("?"), key=key)
            for name, query in api.items()
        },
        **{f"Dashboard: {name}": Request("GET", path, cookie=cookie) for name, path in pages.items()},
    }
