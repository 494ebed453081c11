"""Someone who polls a list with the last id that they saw gets every row once."""

import csv
import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from io import StringIO
from itertools import count
from threading import Event
from types import SimpleNamespace

import pytest
from django.db import connection, transaction

from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.customers.services.save import create_customers
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Event as StoredEvent
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.merchant import Merchant
from tests.support.races import race
from tests.support.routes import api_routes
from tests.support.samples import WEBHOOK, Records
from tests.support.waiting import eventually

PATIENCE_SECONDS = 30
LISTS = sorted(
    {
        route.endpoint.path
        for route in api_routes()
        if route.endpoint.query_model and "cursor" in route.endpoint.query_model.model_fields
    }
)
needs_overlapping_writes = pytest.mark.skipif(
    connection.vendor == "sqlite", reason="SQLite's writers take turns"
)


class Follower:
    def __init__(self, merchant, path):
        self.merchant, self.path, self.seen = merchant, path, []

    def poll(self, order="asc"):
        while True:
            cursor = f"&cursor={self.seen[-1]}" if self.seen else ""
            page = self.merchant.get(f"{self.path}?order={order}&limit=7{cursor}")
            self.seen += [row["id"] for row in page.ok]
            if not page.meta["hasMore"]:
                return self.seen

    def assert_saw_everything(self):
        assert self.poll() == Follower(self.merchant, self.path).poll("desc")[::-1], self.path


@contextmanager
def uncommitted(write):
    """Another connection has made the write, and commits it at the end of the block."""
    written, released = Event(), Event()

    def hold():
        try:
            with transaction.atomic():
                write()
                written.set()
                released.wait(PATIENCE_SECONDS)
        finally:
            written.set()
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        held = thread.submit(hold)
        written.wait(PATIENCE_SECONDS)
        try:
            yield
            assert not held.done(), "The block waited for the write, or the write failed."
        finally:
            released.set()
            held.result()


def set_clock_of_ids(monkeypatch, milliseconds):
    monkeypatch.setattr("plugipay.core.ids.time", SimpleNamespace(time_ns=lambda: next(milliseconds) * 10**6))


def test_no_list_loses_a_row_when_the_clock_goes_back(merchant, monkeypatch):
    set_clock_of_ids(monkeypatch, count(1_800_000_000_000, -1))
    followers = [Follower(merchant, path) for path in LISTS]
    Records(merchant).one_of_everything()
    before = [len(follower.poll()) for follower in followers]
    Records(merchant).one_of_everything()

    assert {"/events", "/ledger", "/customers", "/refunds"} <= set(LISTS)
    for follower, seen in zip(followers, before, strict=True):
        follower.assert_saw_everything()
        assert len(follower.seen) > seen > 0, follower.path


def test_writers_in_one_millisecond_and_a_follower_beside_them(merchant, monkeypatch):
    set_clock_of_ids(monkeypatch, count(1_800_000_000_000, 0))
    assert merchant.post("/webhooks", WEBHOOK).ok
    invoices = [[merchant.invoice("draft")["id"] for _ in range(3)] for _ in range(4)]
    followers = [
        Follower(merchant, path) for path in ("/customers", "/events", "/ledger", "/webhooks/deliveries")
    ]
    finished = []

    def write(own):
        try:
            for invoice in own:
                merchant.customer()
                assert merchant.post(f"/invoices/{invoice}/finalize").ok
        finally:
            finished.append(own)

    def follow():
        while len(finished) < len(invoices):
            for follower in followers:
                follower.poll()

    for follower in followers:
        follower.poll()
    race([follow, *(lambda own=own: write(own) for own in invoices)])

    for follower in followers:
        follower.assert_saw_everything()
        assert len(follower.seen) == 24, follower.path


def test_reading_does_not_wait_for_a_write(merchant):
    follower, first = Follower(merchant, "/customers"), merchant.customer()["id"]
    with uncommitted(merchant.customer):
        assert follower.poll() == [first]
    assert len(follower.poll()) == 2


def test_a_cursor_outlives_its_row_and_older_rows_keep_their_order(merchant, monkeypatch):
    now = merchant.workspace.created_at
    # As a release left them, with no place of their own.
    older = sorted(
        Customer.create(merchant.tenant, id=new_id("cus"), created_at=now, updated_at=now).id
        for _ in range(3)
    )
    set_clock_of_ids(monkeypatch, count(1_000_000_000_000, -1))
    newer = [merchant.customer()["id"] for _ in range(3)]
    for gone in (older[1], newer[1]):
        assert merchant.delete(f"/customers/{gone}").ok

    def listed(query):
        return [row["id"] for row in merchant.get(f"/customers?{query}").ok]

    assert listed(f"order=asc&cursor={older[1]}") == [older[2], newer[0], newer[2]]
    assert listed(f"order=asc&cursor={newer[1]}") == [newer[2]]
    assert listed(f"cursor={newer[1]}") == [newer[0], older[2], older[0]]
    assert listed("email=alice@buyer.example&limit=1") == [newer[2]]


def test_an_import_follows_customers_who_came_while_it_was_planned(merchant):
    planned = {new_id("cus"): {"name": name} for name in ("Ayu", "Budi")}
    follower, meanwhile = Follower(merchant, "/customers"), merchant.customer()["id"]
    assert follower.poll() == [meanwhile]
    create_customers(merchant.tenant, planned, actor=SYSTEM)
    assert follower.poll() == [meanwhile, *sorted(planned)]


def part_payment(records):
    path = f"/invoices/{records.open_invoice}/payments"
    return lambda: records.merchant.post(path, {"amount": 1}).ok


def webhook_test(records):
    path = f"/webhooks/{records.endpoint}/test"
    return lambda: records.merchant.post(path).ok


def replay(records):
    body = {"eventIds": [records.event]}
    assert records.endpoint
    return lambda: records.merchant.post("/events/replay", body).ok


@needs_overlapping_writes
@pytest.mark.parametrize(
    ("path", "slow", "quick"),
    [
        ("/events", part_payment, part_payment),
        ("/events", webhook_test, webhook_test),
        ("/ledger", part_payment, part_payment),
        ("/webhooks/deliveries", part_payment, part_payment),
        ("/webhooks/deliveries", webhook_test, webhook_test),
        ("/webhooks/deliveries", replay, part_payment),
        ("/customers", lambda records: records.merchant.customer, lambda records: records.merchant.customer),
        ("/checkout-sessions", lambda records: records.checkout, lambda records: records.checkout),
    ],
)
def test_a_late_commit_comes_after_what_was_seen(merchant, path, slow, quick):
    assert Records(merchant).endpoint
    slow_write, quick_write = slow(Records(merchant)), quick(Records(merchant))
    follower = Follower(merchant, path)
    at_first = len(follower.poll())

    with uncommitted(slow_write):
        quick_write()
        meanwhile = len(follower.poll())

    follower.assert_saw_everything()
    assert at_first < meanwhile < len(follower.seen)


@needs_overlapping_writes
def test_the_ledger_file_only_grows_at_its_end(merchant):
    def entries():
        return list(csv.reader(StringIO(merchant.get("/reports/ledger.csv").content.decode())))

    slow_write, quick_write = (part_payment(Records(merchant)) for _ in range(2))
    with uncommitted(slow_write):
        quick_write()
        earlier = entries()
    assert entries()[:-2] == earlier


@needs_overlapping_writes
def test_a_commit_that_waits_for_a_row_holds_up_no_other(merchant):
    """Its foreign key waits for the row's holder, who must be able to commit to the same lists."""
    records = Records(merchant)
    pay, other_payment = part_payment(records), part_payment(Records(merchant))

    def pay_with_the_customer_locked():
        Customer.within(merchant.tenant).select_for_update().get(id=records.customer)
        other_payment()

    def a_commit_waits():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_stat_activity "
                "WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as thread:
        with uncommitted(pay_with_the_customer_locked):
            waiting = thread.submit(race, [pay])
            eventually(a_commit_waits)
        assert waiting.result()


@needs_overlapping_writes
def test_transactions_that_span_workspaces_do_not_deadlock(merchant):
    other = Merchant.create()

    def write(*merchants):
        for _ in range(5):
            with transaction.atomic():
                for one in merchants:
                    one.customer()

    write(merchant, other)
    race([lambda: write(merchant, other), lambda: write(other, merchant)] * 2)
    assert len(Follower(other, "/customers").poll()) == 25


def announce(merchant, object_id):
    return emit(merchant.tenant, EventType.INVOICE_PAID, {"id": object_id})


def test_a_long_transaction_does_not_keep_its_rows_in_memory(merchant):
    with transaction.atomic():
        event = weakref.ref(announce(merchant, "imported"))
        gc.collect()
        assert event() is None


@needs_overlapping_writes
def test_an_overtaken_transaction_moves_what_it_kept_and_its_caller_can_still_save_it(merchant):
    held = []

    def write():
        held.append(announce(merchant, "first"))
        with suppress(ZeroDivisionError), transaction.atomic():
            announce(merchant, "undone")
            raise ZeroDivisionError
        announce(merchant, "second")

    with uncommitted(write):
        announce(merchant, "quick")

    stored = list(StoredEvent.within(merchant.tenant).order_by("sequence"))
    assert [event.object_id for event in stored] == ["quick", "first", "second"]
    assert held[0].pk == stored[1].pk
