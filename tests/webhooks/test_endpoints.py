from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Endpoint
from tests.support.receiver import send_due_webhooks
from tests.support.samples import WEBHOOK

PAID = EventType.INVOICE_PAID.value


def test_the_secret_is_shown_once_and_stored_encrypted(merchant):
    made = merchant.post("/webhooks", WEBHOOK).ok
    secret = made.pop("secret")
    assert merchant.get("/webhooks").ok == [made]
    assert secret not in str(Endpoint.unscoped.values().get())
    assert (
        merchant.patch(f"/webhooks/{made['id']}", {**made, "description": "Shop"}).ok["description"] == "Shop"
    )


def test_bad_input_names_its_field(merchant):
    urls = [
        "ftp://localhost",
        "localhost/in",
        "http://a:b@localhost",
        "http://localhost:99999",
        "http://a..test",
    ]
    cases = [
        *(("/webhooks", {"url": url}, "url") for url in urls),
        *(
            ("/webhooks", {**WEBHOOK, "events": [PAID, name]}, "events[1]")
            for name in ("invoice.payed", "inv*", "")
        ),
        ("/events/replay", {"eventIds": []}, "eventIds"),
        ("/events/trigger", {"type": "nothing", "aggregateId": "a"}, "type"),
        ("/events/trigger", {"type": PAID, "aggregateId": "a", "data": {"a": [{"\0": 1}]}}, "data"),
    ]
    for path, body, field in cases:
        answer = merchant.post(path, body)
        assert (answer.status, answer.error["field"]) == (400, field), body


def test_made_up_events_reach_only_those_meant(merchant, receiver, subscribe):
    subscribe(PAID, "invoice.paid", path="/paid")
    other = subscribe("plugipay.refund.*", path="/other")
    event = merchant.post("/events/trigger", {"type": PAID, "aggregateId": "inv_1", "data": {"total": 5}}).ok
    merchant.post(f"/webhooks/{other['id']}/test")
    send_due_webhooks()

    assert [request.event for request in receiver.requests if request.path == "/paid"] == [event]
    assert event["data"]["object"] == {"id": "inv_1", "total": 5}
    assert receiver.types("/other") == ["webhook.test"]
    assert merchant.get("/events/types").ok == list(EventType)
