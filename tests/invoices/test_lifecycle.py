from datetime import timedelta

import pytest
import time_machine

from invoices.services.past_due import mark_overdue_invoices
from plugipay.core import times
from plugipay.workspaces.models import AuditEntry
from tests.support.merchant import LINE
from tests.support.worker import run_due_jobs

ACTIONS = ("finalize", "pay", "void", "send-email", "mark-uncollectible")
# The state after each action; None where it is refused.
TRANSITIONS = {
    "draft": ("open", None, "void", None, None),
    "open": ("open", "paid", "void", "open", "uncollectible"),
    "past_due": ("past_due", "paid", "void", "past_due", "uncollectible"),
    "paid": (None, None, None, "paid", None),
    "void": (None, None, None, None, None),
    "uncollectible": (None, "paid", None, "uncollectible", None),
}


def invoice_path(merchant, state, **fields):
    invoice = merchant.invoice("open" if state == "past_due" else state, **fields)
    return f"/invoices/{invoice['id']}"


@pytest.mark.parametrize("state", TRANSITIONS)
def test_each_action_from_each_state(merchant, state):
    for action, expected in zip(ACTIONS, TRANSITIONS[state], strict=True):
        path = invoice_path(merchant, state, dueAt="2020-01-01" if state == "past_due" else None)
        mark_overdue_invoices()

        answer = merchant.post(f"{path}/{action}")

        if expected:
            assert answer.status == (201 if action == "pay" else 200)
        else:
            assert (*answer.refusal, answer.error["details"]) == (409, "conflict", {"status": state})
        assert merchant.get(path).data["status"] == (expected or state)


def test_finalizing_again_changes_nothing(merchant):
    invoice = merchant.invoice()

    assert merchant.post(f"/invoices/{invoice['id']}/finalize").data == invoice
    assert merchant.event_types() == ["invoice.created", "invoice.finalized"]


def test_paying_settles_the_invoice_and_books_the_money(merchant):
    path = invoice_path(merchant, "open", tax=550_000)
    assert merchant.balances() == {"receivable": 5_550_000, "revenue": -5_000_000, "tax_payable": -550_000}

    paid = merchant.post(f"{path}/pay", {"paidAt": "2026-01-05", "method": "qris", "reference": "BCA-77"}).ok

    assert (paid["amountPaid"], paid["amountDue"], paid["paidAt"]) == (
        5_550_000,
        0,
        "2026-01-05T16:59:59.999Z",
    )
    assert merchant.balances() == {
        "gateway:manual": 5_550_000,
        "revenue": -5_000_000,
        "tax_payable": -550_000,
    }
    assert merchant.event_types()[2:] == ["payment.succeeded", "invoice.paid", "receipt.generated"]
    receipt = merchant.get(f"{path}/receipt").data
    assert (receipt["methodLabel"], receipt["providerReference"], receipt["paidAt"]) == (
        "QRIS",
        "BCA-77",
        paid["paidAt"],
    )


def test_a_payment_given_only_a_date_prints_no_time(merchant):
    path = invoice_path(merchant, "open")
    merchant.post(f"{path}/pay", {"paidAt": "2026-01-05"})

    printed = merchant.get(f"/receipts/{merchant.get(f'{path}/receipt').data['id']}/receipt.html").content

    assert (b"5 January 2026" in printed, b"23:59" in printed) == (True, False)


def test_a_payment_is_not_dated_in_the_future(merchant):
    answer = merchant.post(f"{invoice_path(merchant, 'open')}/pay", {"paidAt": "2999-01-01"})

    assert (answer.status, answer.error["field"]) == (400, "paidAt")


def test_the_workspace_decides_what_pay_means_unless_the_request_does(merchant):
    path = invoice_path(merchant, "open")
    assert merchant.post(f"{path}/pay", {"mode": "charge"}).refusal == (422, "payment_method_required")
    merchant.patch("/checkout/settings", {"defaultPayMode": "charge"})

    assert merchant.post(f"{path}/pay").refusal == (422, "payment_method_required")
    assert merchant.post(f"{path}/pay", {"mode": "record"}).data["status"] == "paid"


def test_a_write_off_is_reversed_when_the_money_comes(merchant):
    path = invoice_path(merchant, "uncollectible")
    assert merchant.balances() == {"bad_debt": 5_000_000, "revenue": -5_000_000}

    merchant.post(f"{path}/pay")

    assert merchant.balances() == {"gateway:manual": 5_000_000, "revenue": -5_000_000}


def test_voiding_reverses_the_issue_and_merges_metadata(ppn_merchant):
    path = invoice_path(ppn_merchant, "open", memo="Printed", metadata={"a": "1"})
    ppn_merchant.patch("/checkout/settings", {"receiptTemplate": {"taxRate": 0.12}})

    voided = ppn_merchant.post(f"{path}/void", {"metadata": {"reason": "duplicate"}}).ok

    assert (voided["amountDue"], voided["metadata"]) == (
        0,
        {"a": "1", "memo": "Printed", "reason": "duplicate"},
    )
    assert ppn_merchant.balances() == {}


def test_only_an_overdue_invoice_with_money_due_becomes_past_due(merchant):
    tomorrow = times.iso(times.now() + timedelta(days=1))
    paths = [
        invoice_path(merchant, "open", dueAt=tomorrow),
        invoice_path(merchant, "open"),
        invoice_path(merchant, "open", dueAt=tomorrow, discount=5_000_000),
        invoice_path(merchant, "draft", dueAt=tomorrow),
    ]
    mark_overdue_invoices()
    assert merchant.get("/invoices?status=past_due").data == []

    with time_machine.travel(times.now() + timedelta(days=2)):
        mark_overdue_invoices()
        mark_overdue_invoices()

    assert [merchant.get(path).data["status"] for path in paths] == ["past_due", "open", "open", "draft"]
    assert merchant.event_types().count("invoice.past_due") == 1


def test_editing_a_draft_changes_only_what_is_given(merchant):
    path = invoice_path(merchant, "draft", memo="Keep", tax=10, dueAt="2026-06-15")

    edited = merchant.patch(
        path, {"lines": [{**LINE, "quantity": 2}], "dueAt": None, "metadata": {"po": "7"}}
    ).ok

    assert (edited["total"], edited["dueAt"], edited["metadata"]) == (
        10_000_010,
        None,
        {"po": "7", "memo": "Keep"},
    )
    assert merchant.patch(path, {"memo": None}).data["metadata"] == {"po": "7"}
    assert merchant.patch(path, {"lines": None}).error["field"] == "lines"


def test_saving_the_same_draft_again_leaves_no_trace(merchant):
    body = merchant.invoice_body(dueAt="2026-06-15", memo="Same")
    draft = merchant.post("/invoices", body).ok

    assert merchant.patch(f"/invoices/{draft['id']}", body).data == draft


def test_an_issued_invoice_cannot_be_edited(merchant):
    assert merchant.patch(invoice_path(merchant, "open"), {"discount": 1}).refusal == (409, "conflict")


def test_each_action_and_send_is_in_the_audit_trail(merchant):
    draft = merchant.invoice("draft")
    path = f"/invoices/{draft['id']}"
    merchant.patch(path, {"memo": "Edited"})
    for action in ("finalize", "send-email", "send", "mark-uncollectible", "pay"):
        merchant.post(f"{path}/{action}")
    run_due_jobs("mail")

    trail = AuditEntry.within(merchant.tenant).filter(object_id=draft["id"]).order_by("pk")

    actions = ["created", "updated", "finalized", "sent", "sent", "marked_uncollectible", "paid"]
    assert [entry.action for entry in trail] == [f"invoice.{action}" for action in actions]
    assert {entry.actor for entry in trail} == {f"key:{merchant.key.id}"}
    assert trail[3].details["to"] == "alice@buyer.example"


@pytest.mark.parametrize(
    ("field", "value"), [("paidAt", "2026-01-05"), ("method", "bank_transfer"), ("reference", "TRF1")]
)
def test_details_of_money_that_arrived_never_lead_to_a_charge(merchant, field, value):
    path = invoice_path(merchant, "open")
    merchant.patch("/checkout/settings", {"defaultPayMode": "charge"})

    for mode in ({}, {"mode": "charge"}):
        answer = merchant.post(f"{path}/pay", {field: value, **mode})
        assert (answer.status, answer.error["field"]) == (400, field)
