"""Simultaneous requests about invoices, and controls that run the same checks without the lock."""

from collections import Counter
from functools import partial

import pytest
from django.db import connection

from invoices.models import Invoice, Payment
from plugipay.customers.models import Customer
from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from receipts.models import Receipt
from tests.support.races import race, remove_locks


def statuses(answers):
    return Counter(answer.status for answer in answers)


def assert_paid_once(merchant, invoice):
    tenant = merchant.tenant
    assert [payment.amount for payment in Payment.within(tenant)] == [invoice["total"]]
    receipt = Receipt.within(tenant).get()
    assert [message.source_id for message in Message.within(tenant)] == [receipt.id]
    assert merchant.event_types().count("invoice.paid") == 1
    assert merchant.balances() == {"gateway:manual": invoice["total"], "revenue": -invoice["total"]}
    assert find_discrepancies() == []


def check_creates(merchant, race, count=50):
    create = partial(merchant.post, "/invoices", merchant.invoice_body(status="open"), key=False)
    answers = race([create] * count)
    assert statuses(answers) == {201: count}, "every create succeeds"
    numbers = sorted(int(answer.data["number"].rpartition("-")[2]) for answer in answers)
    assert numbers == list(range(1, count + 1))
    assert find_discrepancies() == []


def check_finalizes(merchant, race, count=10):
    draft = merchant.invoice("draft")
    answers = race([partial(merchant.post, f"/invoices/{draft['id']}/finalize", key=False)] * count)
    outcome = statuses(answers), merchant.balances()["receivable"]
    assert outcome == ({200: count}, draft["total"]), "every finalize succeeds, and one is booked"
    assert merchant.event_types().count("invoice.finalized") == 1


def check_pays(merchant, race, count=20):
    invoice = merchant.invoice()
    answers = race([partial(merchant.post, f"/invoices/{invoice['id']}/pay")] * count)
    assert statuses(answers) == {201: 1, 409: count - 1}, "one pay wins, and the others are refused"
    assert {answer.error["details"]["status"] for answer in answers if answer.error} == {"paid"}
    assert_paid_once(merchant, invoice)


def check_pay_against_void(merchant, race, order=("pay", "void")):
    path = f"/invoices/{merchant.invoice()['id']}"
    answers = race(partial(merchant.post, f"{path}/{action}") for action in order)
    winner, loser = sorted(answers, key=lambda answer: answer.status)
    assert (winner.error, loser.refusal) == (None, (409, "conflict")), "one of pay and void wins"
    assert merchant.get(path).ok == winner.data
    assert loser.error["details"]["status"] == winner.data["status"]
    assert merchant.get(f"{path}/receipt").status == {"paid": 200, "void": 404}[winner.data["status"]]
    assert find_discrepancies() == []


def test_50_creates_take_50_consecutive_numbers(merchant):
    check_creates(merchant, race)


def test_10_finalizes_book_the_invoice_once(merchant):
    check_finalizes(merchant, race)


def test_20_pays_give_one_payment_one_receipt_and_one_email(merchant):
    check_pays(merchant, race)


def test_pay_against_void_has_one_winner(merchant):
    for order in [("pay", "void"), ("void", "pay")] * 2:
        check_pay_against_void(merchant, race, order)


def test_20_pays_with_one_idempotency_key_do_the_work_once_and_get_one_answer(merchant):
    invoice = merchant.invoice()
    answers = race([partial(merchant.post, f"/invoices/{invoice['id']}/pay", key="the-same")] * 20)
    assert [(answer.status, answer.data) for answer in answers] == [(201, answers[0].data)] * 20
    assert Counter(answer.headers.get("Idempotent-Replayed") for answer in answers) == {None: 1, "true": 19}
    assert_paid_once(merchant, invoice)


def test_20_creates_with_one_idempotency_key_make_one_invoice(merchant):
    answers = race([partial(merchant.post, "/invoices", merchant.invoice_body(), key="the-same")] * 20)
    [invoice] = merchant.get("/invoices").ok
    assert [(answer.status, answer.data) for answer in answers] == [(201, invoice)] * 20


def test_a_customer_is_either_deleted_or_invoiced(merchant):
    for _ in range(6):
        body = merchant.invoice_body(status="open")
        path = f"/customers/{body['customerId']}"
        deleted, invoiced = race(
            [partial(merchant.delete, path, key=False), partial(merchant.post, "/invoices", body, key=False)]
        )
        outcome = deleted.status, invoiced.status, merchant.get(path).status
        assert outcome in [(200, 404, 404), (409, 201, 200)]
    assert find_discrepancies() == []


# Pay and void need an Idempotency-Key, and on SQLite writing its record takes the write lock too. On
# PostgreSQL a create is numbered by the counter's own UPDATE. Neither has a lock that can be taken away.
CONTROLS = {
    "sqlite": [
        pytest.param(partial(check_creates, count=2), Customer, "every create succeeds", id="create"),
        pytest.param(partial(check_finalizes, count=2), Invoice, "one is booked", id="finalize"),
    ],
    "postgresql": [
        pytest.param(partial(check_finalizes, count=2), Invoice, "one is booked", id="finalize"),
        pytest.param(partial(check_pays, count=2), Invoice, "one pay wins", id="pay"),
        pytest.param(check_pay_against_void, Invoice, "one of pay and void wins", id="pay-against-void"),
    ],
}


@pytest.mark.parametrize(("check", "contested", "broken_promise"), CONTROLS[connection.vendor])
def test_the_same_check_fails_without_the_lock(merchant, monkeypatch, check, contested, broken_promise):
    remove_locks(monkeypatch)
    with pytest.raises(AssertionError, match=broken_promise):
        check(merchant, partial(race, meet_after_reading=contested))
