"""Events that the published pages name."""

import pytest

from tests.support.receiver import send_due_webhooks
from tests.support.samples import Records
from tests.support.worker import run_due_jobs


@pytest.mark.parametrize("name", ["checkout_session.completed", "payment.succeeded", "receipt.generated"])
def test_a_short_name_arrives_as_it_was_asked_for(merchant, receiver, subscribe, name):
    subscribe(name, path="/short")
    subscribe("*", path="/all")
    assert Records(merchant).paid_session
    send_due_webhooks()

    [stored] = merchant.get(f"/events?type={name}").ok
    [short] = [request.event for request in receiver.requests if request.path == "/short"]
    assert stored["type"] == f"plugipay.{name}.v1"
    assert short == stored | {"type": name, "id": short["id"]}
    assert short["id"] != stored["id"]
    assert receiver.types("/all").count(name) == 1


def test_each_email_of_an_invoice_is_an_event_and_its_receipts_is_not(merchant, receiver, subscribe):
    subscribe("plugipay.invoice.sent.v1")
    invoice = merchant.invoice()
    path = f"/invoices/{invoice['id']}"
    assert merchant.post(f"{path}/send-email").ok
    assert merchant.post(f"{path}/pay").ok
    run_due_jobs("mail")
    assert merchant.post(f"{path}/send-email").ok
    send_due_webhooks()

    sent = [request.event["data"]["object"] for request in receiver.requests]
    assert [(one["id"], one["status"]) for one in sent] == [(invoice["id"], "open"), (invoice["id"], "paid")]
    assert "receipt.sent" in merchant.event_types()


def test_a_short_name_can_be_triggered(merchant, receiver, subscribe):
    subscribe("payment.succeeded")
    made_up = merchant.post("/events/trigger", {"type": "payment.succeeded", "aggregateId": "pay_1"}).ok
    send_due_webhooks()

    assert made_up["type"] == "plugipay.payment.succeeded.v1"
    assert [request.event["type"] for request in receiver.requests] == ["payment.succeeded"]
