"""The commonest requests, beside the baseline's."""

from contextlib import closing
from functools import partial

from benchmarks.client import Connection, Request
from benchmarks.count_queries import count_queries
from benchmarks.report import print_table, verdict
from benchmarks.servers import (
    baseline_beside,
    baseline_create_request,
    baseline_env,
    create_request,
    scratch_installation,
)
from benchmarks.timing import interleave
from tests.support.installation import Installation
from tests.support.waiting import eventually

INVOICES = 25
PENDING_JOBS = "from plugipay.core.models import Job; print(Job.objects.filter(status='pending').count())"
# What is timed, what it is held against, the ratio allowed, and the queries allowed. None is no limit.
TARGETS = [
    ("Retrieve an invoice", "retrieve", "baseline retrieve", 1.0, 3),
    ("List 20 invoices", "list", "baseline list", 0.7, 3),
    ("Create an open invoice of three lines", "create", "baseline create", 1.6, None),
    ("Download a stored PDF", "pdf", "retrieve", 2.0, None),
    ("The hosted page", "hosted", "retrieve", None, None),
]


def run(*, quick: bool) -> None:
    with scratch_installation() as installation:
        installation.start("--no-demo")
        with (
            baseline_beside(installation) as url,
            closing(Connection(installation.url)) as ours,
            closing(Connection(url)) as theirs,
        ):
            own, stock = _prepare(installation, ours, theirs)
            work = {name: partial(ours.send, request) for name, request in own.items()}
            work |= {name: partial(theirs.send, request) for name, request in stock.items()}
            # Creates come last, since each leaves the worker a PDF to render.
            writes = {name: work.pop(name) for name in ("create", "baseline create")}
            timings = interleave(work, 150 if quick else 1000) | interleave(writes, 100 if quick else 500)
        queries = count_queries(own, installation.env) | count_queries(stock, baseline_env(installation))
    rows = [
        (
            label,
            timings[name],
            queries[name],
            f"{against}: {timings[against]}",
            queries[against],
            verdict(
                timings[name].median_ms / timings[against].median_ms,
                ratio,
                also=queries[name] <= (allowed or queries[name]),
            ),
        )
        for label, name, against, ratio, allowed in TARGETS
    ]
    print_table("Requests", ["Work", "Median / p99, ms", "Queries", "Against", "Queries", "Target"], rows)


def _prepare(
    installation: Installation, ours: Connection, theirs: Connection
) -> tuple[dict[str, Request], dict[str, Request]]:
    key = installation.create_workspace(live=True, tax_rate="0.11")
    create, stock_create = create_request(ours, key), baseline_create_request()
    for _ in range(INVOICES):
        invoice_id, stock_id = ours.json(create)["data"]["id"], theirs.json(stock_create)["id"]
    eventually(lambda: installation.python(PENDING_JOBS) == "0", "the PDFs")
    own = {
        "retrieve": Request("GET", f"/v1/invoices/{invoice_id}", key=key),
        "list": Request("GET", "/v1/invoices", key=key),
        "pdf": Request("GET", f"/v1/invoices/{invoice_id}/invoice.pdf", key=key),
        "hosted": Request("GET", f"/c/{invoice_id}"),
        "create": create,
    }
    stock = {
        "baseline retrieve": Request("GET", f"/invoices/{stock_id}"),
        "baseline list": Request("GET", "/invoices"),
        "baseline create": stock_create,
    }
    return own, stock
