import pytest

from invoices.models import Payment
from tests.support.files import pdf_text
from tests.support.merchant import LINE
from tests.support.paying import simulate, start_paying
from tests.support.smtp import attachments
from tests.support.worker import run_due_jobs


@pytest.fixture
def paid(ppn_merchant):
    invoice = ppn_merchant.invoice(lines=[{**LINE, "unitAmount": 250_000}])
    simulate(ppn_merchant, start_paying(ppn_merchant, invoice).session_id)
    return invoice


def refund(merchant, invoice, **fields):
    return merchant.post("/refunds", {"sourceType": "invoice", "sourceId": invoice["id"], **fields})


def test_refunds_in_parts_return_exactly_the_tax_and_never_more_than_was_paid(ppn_merchant, paid):
    merchant = ppn_merchant
    first = refund(merchant, paid, amount=83_333).ok
    assert (first["status"], first["number"][-5:], merchant.balances()["tax_payable"]) == (
        "succeeded",
        "-0001",
        -16_517,
    )
    assert refund(merchant, paid, amount=166_668).error["field"] == "amount"
    refund(merchant, paid, amount=83_333)

    assert refund(merchant, paid).data["amount"] == 83_334

    invoice = merchant.get(f"/invoices/{paid['id']}").data
    assert (invoice["status"], invoice["amountPaid"], invoice["amountRefunded"]) == ("paid", 250_000, 250_000)
    assert merchant.balances() == {"refunds": 225_225, "revenue": -225_225}
    assert refund(merchant, paid).refusal == (409, "conflict")
    assert len(merchant.get(f"/refunds?chargeId={invoice['chargeId']}&status=succeeded").data) == 3


def test_a_second_payment_is_refunded_from_credit_and_leaves_the_sale_alone(ppn_merchant):
    merchant, invoice = ppn_merchant, ppn_merchant.invoice()
    session_id = start_paying(merchant, invoice).session_id
    merchant.post(f"/invoices/{invoice['id']}/pay")
    before = merchant.balances()
    simulate(merchant, session_id)

    merchant.post("/refunds", {"chargeId": session_id, "reason": "duplicate"})

    assert (merchant.balances(), Payment.unscoped.exclude(flag=None).count()) == (before, 0)
    assert merchant.get(f"/invoices/{invoice['id']}").data["amountRefunded"] == 0


def test_a_recorded_payment_is_refunded_by_hand(merchant):
    made = refund(merchant, merchant.invoice("paid"), amount=1_000).data

    assert (made["status"], made["route"], merchant.event_types()[-2]) == (
        "succeeded",
        "by_hand",
        "refund.succeeded",
    )


def test_a_checkout_is_refunded_by_its_session(ppn_merchant):
    session = ppn_merchant.post("/checkout-sessions", {"amount": 250_000, "currency": "IDR"}).ok
    source = {"sourceType": "checkout_session", "sourceId": session["id"]}
    assert ppn_merchant.post("/refunds", source).refusal == (409, "conflict")
    paid = simulate(ppn_merchant, session["id"])

    assert ppn_merchant.post("/refunds", source).data["chargeId"] == paid["paymentId"]
    assert ppn_merchant.balances() == {"refunds": 225_225, "revenue": -225_225}


@pytest.mark.parametrize(
    "body", [{}, {"sourceId": "inv_1"}, {"chargeId": "a", "sourceType": "invoice", "sourceId": "b"}]
)
def test_the_payment_must_be_named_one_way(merchant, body):
    assert merchant.post("/refunds", body).refusal == (400, "VALIDATION_ERROR")


def test_the_customer_is_emailed_a_refund_receipt(ppn_merchant, paid, mail_server, client):
    made = refund(ppn_merchant, paid, amount=111_000).ok
    run_due_jobs("mail")

    email = mail_server.messages_to("alice@buyer.example")[-1]

    pdf = attachments(email)[f"{made['number']}.pdf"]
    assert all(part in pdf_text(pdf) for part in ("Refund receipt", "Rp111.000", "Rp11.000", paid["number"]))
    assert f"/refund/{made['id']}.pdf" in email.get_body(["plain"]).get_content()
    assert client.get(f"/refund/{made['id']}.pdf").content == pdf
