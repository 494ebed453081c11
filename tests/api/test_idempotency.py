from datetime import timedelta

import pytest
import time_machine

from plugipay.api.idempotency import prune_expired_records
from plugipay.api.models import IdempotencyRecord
from plugipay.core import times
from plugipay.mail.models import Message


def test_the_same_request_replays_the_first_answer(merchant):
    first = merchant.post("/v1/customers", {"name": "A", "phone": "1"}, key="k")
    merchant.patch(f"/customers/{first.data['id']}", {"name": "Changed"})

    again = merchant.post("/api/v1/customers", b'{"phone":"1",  "name":"A"}', key="k")

    assert (again.status, again.data, again.headers["Idempotent-Replayed"]) == (201, first.data, "true")
    assert "Idempotent-Replayed" not in first.headers
    assert len(merchant.get("/customers").data) == 1


def test_a_key_cannot_be_used_for_another_request(merchant):
    first, second = merchant.invoice(), merchant.invoice()
    merchant.post(f"/invoices/{first['id']}/pay", key="k")

    assert merchant.post(f"/invoices/{second['id']}/pay", key="k").refusal == (409, "idempotency_key_reused")
    assert merchant.with_key(mode="live").post("/customers", key="k").status == 201


@pytest.mark.parametrize("action", ["pay", "void"])
def test_pay_and_void_require_a_key(merchant, action):
    answer = merchant.post(f"/invoices/{merchant.invoice()['id']}/{action}", key=False)

    assert (*answer.refusal, answer.error["field"]) == (400, "VALIDATION_ERROR", "Idempotency-Key")


def test_a_refusal_is_replayed_but_invalid_input_can_be_corrected(merchant):
    path = f"/invoices/{merchant.invoice('draft')['id']}"
    assert merchant.post(f"{path}/pay", key="early").status == 409
    merchant.post(f"{path}/finalize")

    assert merchant.post(f"{path}/pay", key="early").refusal == (409, "conflict")
    assert merchant.post(f"{path}/pay", {"mode": "typo"}, key="k").status == 400
    assert merchant.post(f"{path}/pay", {"mode": "record"}, key="k").status == 201
    assert merchant.post(f"{path}/pay", {"mode": "record"}, key="k").status == 201


def test_a_key_is_forgotten_after_a_day(merchant):
    first = merchant.post("/customers", key="k").data
    merchant.post("/customers", key="other")

    with time_machine.travel(times.now() + timedelta(hours=23)):
        assert merchant.post("/customers", key="k").data == first
    with time_machine.travel(times.now() + timedelta(hours=25)):
        assert merchant.post("/customers", key="k").data != first
        prune_expired_records()
    assert IdempotencyRecord.objects.count() == 1


def test_a_retry_takes_over_the_wait_of_a_request_that_died(merchant, monkeypatch):
    path = f"/invoices/{merchant.invoice()['id']}/send-email"
    with monkeypatch.context() as patch:
        patch.setattr("plugipay.mail.api.wait_for_outcome", lambda *arguments: 1 / 0)
        assert merchant.post(path, key="k").status == 500

    assert merchant.post(path, key="k").data["messageId"] == Message.unscoped.get().id
