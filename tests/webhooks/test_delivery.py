from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from plugipay.core import times
from plugipay.mail.models import Message
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Delivery, DeliveryAttempt, Endpoint
from plugipay.webhooks.services.claim import LEASE, claim_deliveries
from plugipay.webhooks.services.emit import emit
from plugipay.webhooks.services.prune import prune_webhooks
from plugipay.webhooks.services.record import record_attempt
from tests.support.receiver import attempt, send_due_webhooks


@pytest.fixture
def clock():
    with time_machine.travel(times.now(), tick=False) as traveller:
        yield traveller


def happen(merchant, object_id="inv_1"):
    return emit(merchant.tenant, EventType.INVOICE_CREATED, {"id": object_id})


def test_each_endpoint_gets_what_it_asked_for_in_order(merchant, receiver, subscribe):
    subscribe(path="/all")
    subscribe("plugipay.invoice.*", "plugipay.invoice.paid.v1", path="/prefix")
    subscribe("invoice.*", path="/storlaunch")
    subscribe("invoice.paid", "plugipay.invoice.paid.v1", path="/both")
    merchant.with_key(mode="live").invoice()
    invoice = merchant.invoice("paid")
    send_due_webhooks()

    assert receiver.types("/all") == merchant.event_types()
    assert receiver.types("/prefix") == ["invoice.created", "invoice.finalized", "invoice.paid"]
    assert set(Delivery.unscoped.values_list("subject", flat=True)) == {invoice["id"]}
    aliased = [request.event for request in receiver.requests if request.path == "/storlaunch"]
    assert [(event["type"], event["data"]["object"]["status"]) for event in aliased] == [
        ("invoice.created", "open"),
        ("invoice.finalized", "open"),
        ("invoice.paid", "paid"),
    ]
    assert aliased[-1]["data"]["object"] == merchant.get(f"/payment/invoices/{invoice['id']}").ok
    own, alias = (request.event for request in receiver.requests if request.path == "/both")
    assert own == merchant.get(f"/events/{own['id']}").ok
    assert alias["id"] == aliased[-1]["id"]
    assert len({event["id"] for event in [own, *aliased]}) == 4


def test_an_event_costs_one_more_query_when_nobody_listens(merchant):
    tenant = merchant.tenant
    with CaptureQueriesContext(connection) as queries:
        emit(tenant, EventType.INVOICE_CREATED, {"id": "inv_1"})
    assert len(queries) == 2


def test_a_delivery_is_retried_for_three_days_with_the_same_bytes(merchant, receiver, subscribe, clock):
    subscribe()
    receiver.answer(503, b"Busy\0\xff" + b"." * 100_000)
    start = happen(merchant).occurred_at
    while due_at := Delivery.unscoped.get().due_at:
        clock.move_to(due_at)
        send_due_webhooks()

    [logged] = merchant.get("/webhooks/deliveries?status=failed").ok
    assert timedelta(days=3) <= times.now() - start < timedelta(days=3, hours=2)
    assert logged["attempts"] == len(logged["attemptLog"]) == len(receiver.requests) == 16
    assert {request.body for request in receiver.requests} == {logged["body"].encode()}
    assert logged["attemptLog"][0]["responseBody"] == "Busy��".ljust(2048, ".")

    retry = f"/webhooks/deliveries/{logged['id']}/retry"
    assert merchant.post(retry).ok["status"] == "pending"
    assert merchant.post(retry).refusal == (409, "already_queued")
    receiver.answer(204)
    send_due_webhooks()
    assert Delivery.unscoped.get().status == "succeeded"
    assert Endpoint.unscoped.get().consecutive_failures == 0


def test_a_failing_event_holds_its_invoice_back_for_one_retry_only(merchant, receiver, subscribe, clock):
    subscribe()
    bad, later, other = happen(merchant), happen(merchant), happen(merchant, "inv_2")
    receiver.behave = lambda handler, request: handler.reply(500 if request.event["id"] == bad.id else 200)
    send_due_webhooks()
    assert sorted(request.event["id"] for request in receiver.requests) == sorted([bad.id, other.id])
    clock.shift(5)
    send_due_webhooks()
    assert [request.event["id"] for request in receiver.requests[2:]] == [bad.id, later.id]


def test_a_dead_workers_delivery_is_sent_when_its_lease_ends(merchant, receiver, subscribe, clock):
    endpoint = subscribe()
    first, second = happen(merchant), happen(merchant)
    [abandoned] = claim_deliveries(endpoint["id"], 4)
    send_due_webhooks()
    assert receiver.requests == []
    clock.shift(LEASE)
    send_due_webhooks()
    assert [request.event["id"] for request in receiver.requests] == [first.id, second.id]

    receiver.answer(500)
    record_attempt(abandoned, attempt(abandoned))
    assert set(Delivery.unscoped.values_list("status", flat=True)) == {"succeeded"}


def test_a_test_clock_holds_no_delivery_back(merchant, receiver, subscribe):
    subscribe()
    with times.pretending(times.now() + timedelta(days=30)):
        happen(merchant)
    send_due_webhooks()
    assert len(receiver.requests) == 1


@pytest.mark.parametrize(("failures", "hours", "stays_on"), [(19, 48, True), (21, 23, True), (20, 24, False)])
def test_an_endpoint_is_switched_off_after_20_failures_over_a_day(
    merchant, receiver, subscribe, clock, failures, hours, stays_on
):
    endpoint = subscribe(path="/token")
    receiver.answer(500)
    for number in range(failures):
        happen(merchant, f"inv_{number}")
    *early, last = claim_deliveries(endpoint["id"], failures)
    failure = attempt(last)
    for delivery in early:
        record_attempt(delivery, failure)
    clock.shift(timedelta(hours=hours))
    record_attempt(last, failure)

    path = f"/webhooks/{endpoint['id']}"
    assert merchant.get(path).ok["active"] == stays_on
    assert Delivery.unscoped.filter(status="pending").exists() == stays_on
    assert Message.unscoped.exists() != stays_on
    if not stays_on:
        mail = Message.unscoped.get()
        assert (mail.to, "/token" in mail.text, endpoint["id"] in mail.text) == (
            merchant.owner.email,
            False,
            True,
        )
        assert merchant.post(f"/webhooks/deliveries/{last.id}/retry").refusal == (409, "endpoint_disabled")
        resumed = merchant.patch(path, {"active": True}).ok
        assert (resumed["consecutiveFailures"], resumed["disabledAt"], resumed["active"]) == (0, None, True)


def test_replay_covers_a_pause_and_a_pruned_log(merchant, receiver, subscribe, clock):
    path = f"/webhooks/{subscribe()['id']}"
    merchant.invoice("draft")
    send_due_webhooks()
    merchant.patch(path, {"active": False})
    merchant.invoice("draft")
    merchant.patch(path, {"active": True})
    send_due_webhooks()
    assert len(receiver.requests) == 1

    ids = [event["id"] for event in merchant.get("/events?order=asc").ok]
    for days, kept in [(29, 1), (31, 0)]:
        clock.shift(timedelta(days=days))
        prune_webhooks()
        assert Delivery.unscoped.count() == DeliveryAttempt.unscoped.count() == kept
        assert len(merchant.post("/events/replay", {"eventIds": ids}).ok["deliveryIds"]) == 2
        send_due_webhooks()
    assert len(receiver.requests) == 5
    assert len({request.body for request in receiver.requests}) == 2

    merchant.invoice("draft")
    merchant.delete(path)
    send_due_webhooks()
    assert (len(receiver.requests), merchant.get("/webhooks/deliveries").ok) == (5, [])
    clock.shift(timedelta(days=2))
    prune_webhooks()
    assert not Endpoint.unscoped.exists()


def test_a_replay_keeps_the_order_of_events_across_a_pause(merchant, receiver, subscribe):
    path = f"/webhooks/{subscribe()['id']}"
    merchant.patch(path, {"active": False})
    missed = happen(merchant)
    merchant.patch(path, {"active": True})
    later = happen(merchant)
    send_due_webhooks()

    assert merchant.post("/events/replay", {"eventIds": [missed.id, later.id]}).ok
    send_due_webhooks()

    assert [request.event["id"] for request in receiver.requests[1:]] == [missed.id, later.id]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Reads SQLite's plan")
def test_a_turn_is_found_without_reading_the_backlog(db):
    with CaptureQueriesContext(connection) as queries:
        claim_deliveries("whe_1", 4)
    with connection.cursor() as cursor:
        assert "delivery_turn" in str(cursor.execute(f"EXPLAIN QUERY PLAN {queries[0]['sql']}").fetchall())


def test_a_replay_cuts_a_long_backoff_short_but_not_an_open_request(merchant, receiver, subscribe, clock):
    endpoint = subscribe()
    receiver.answer(500)
    waiting = happen(merchant)
    for _ in range(4):
        clock.move_to(Delivery.unscoped.get().due_at)
        send_due_webhooks()
    receiver.answer(200)
    later = happen(merchant)
    send_due_webhooks()
    being_sent = happen(merchant, "inv_2")
    assert len(claim_deliveries(endpoint["id"], 4)) == 1
    receiver.requests.clear()

    assert merchant.post("/events/replay", {"eventIds": [waiting.id, later.id, being_sent.id]}).ok
    send_due_webhooks()

    assert [request.event["id"] for request in receiver.requests] == [waiting.id, later.id]
