import re
from datetime import timedelta

import pytest
import time_machine

from dashboard.developers.mail import mail_owners
from payments.models import Refund
from payments.services.refund_mail import mail_failed_refund
from payments.services.refused_channels import note_channels
from payments.services.review import confirm_transfer, reject_transfer
from plugipay.core import times
from plugipay.mail.models import Message
from plugipay.webhooks.models import Endpoint
from plugipay.workspaces.tenancy import SYSTEM
from receivables.services.send_statement import send_statement
from tests.dashboard.payments.scenes import claimed, paid_online, send
from tests.support.dashboard import signed_in
from tests.support.files import pdf_text
from tests.support.samples import WEBHOOK
from tests.support.smtp import attachments
from tests.support.subscribing import Subscribed, billing_run_later
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("plugipay.mail.services.wait.WAIT_SECONDS", 0)


@pytest.fixture
def invoice(merchant):
    invoice = merchant.invoice()
    return {**invoice, "path": f"/invoices/{invoice['id']}"}


def deliver(**delay):
    with time_machine.travel(times.now() + timedelta(**delay or {"hours": 1})):
        run_due_jobs("mail")


def statuses(kind):
    found = Message.unscoped.filter(source_type=kind).order_by("id")
    return list(found.values_list("status", flat=True))


def text_of(email):
    return email.get_body(["plain"]).get_content()


def test_an_invoice_voided_during_an_outage_is_not_sent(merchant, invoice, mail_server):
    mail_server.refused.add(ALICE)
    merchant.post(f"{invoice['path']}/send-email")
    run_due_jobs("mail")

    merchant.post(f"{invoice['path']}/void")
    mail_server.refused.clear()
    deliver()

    assert (statuses("invoice"), mail_server.messages_to(ALICE)) == (["withdrawn"], [])
    assert "was withdrawn" in signed_in(merchant).get(f"/dashboard{invoice['path']}").text


def test_a_caller_who_waits_is_told_that_it_was_withdrawn(merchant, invoice, mail_server, monkeypatch):
    def void_then_work(seconds):
        merchant.post(f"{invoice['path']}/void")
        run_due_jobs("mail")

    monkeypatch.setattr("plugipay.mail.services.wait.WAIT_SECONDS", 10)
    monkeypatch.setattr("plugipay.mail.services.wait.sleep", void_then_work)

    assert merchant.post(f"{invoice['path']}/send-email").refusal == (409, "conflict")


def test_trying_again_by_hand_sends_nothing_about_a_void_invoice(merchant, invoice, mail_server):
    merchant.post(f"{invoice['path']}/send-email")
    Message.unscoped.update(status="failed")
    merchant.post(f"{invoice['path']}/void")

    owner, url = signed_in(merchant), f"/dashboard/mail/{Message.unscoped.get().id}/retry"
    assert all("no longer true" in send(owner, url).text for _ in range(2))

    deliver()
    assert (statuses("invoice"), mail_server.offered) == (["withdrawn"], [])


@pytest.mark.parametrize(("amount", "says"), [(2_000_000, "Rp3.000.000"), (5_000_000, "paid in full")])
def test_an_invoice_goes_as_it_stands_when_its_turn_comes(merchant, invoice, mail_server, amount, says):
    merchant.post(f"{invoice['path']}/send-email")
    assert merchant.post(f"{invoice['path']}/payments", {"amount": amount}).ok
    link = merchant.post(f"{invoice['path']}/replace-link").ok["hostedInvoiceUrl"]

    deliver()

    email = mail_server.messages_to(ALICE)[0]
    assert says in text_of(email)
    assert (link in text_of(email), invoice["hostedInvoiceUrl"] in text_of(email)) == (True, False)
    assert "Amount paid" in pdf_text(attachments(email)[f"{invoice['number']}.pdf"])


def test_the_receipt_of_a_reversed_payment_is_not_sent(merchant, invoice, mail_server):
    merchant.post(f"{invoice['path']}/pay")
    [payment] = merchant.get(f"{invoice['path']}/payments").ok
    merchant.post(f"{invoice['path']}/payments/{payment['id']}/reverse")

    deliver()

    assert (statuses("receipt"), mail_server.offered) == (["withdrawn"], [])
    assert "receipt.sent" not in merchant.event_types()


@pytest.mark.parametrize(
    ("action", "body", "expected"),
    [("void", None, ["withdrawn"]), ("credit-notes", {"amount": 4_000_000, "reason": "Rest"}, ["kept"] * 2)],
)
def test_a_credit_note_is_withdrawn_by_a_void_and_not_by_another_note(
    merchant, invoice, action, body, expected
):
    merchant.post(f"{invoice['path']}/credit-notes", {"amount": 1_000_000, "reason": "Late"})
    merchant.post(f"{invoice['path']}/{action}", body)

    deliver()

    assert statuses("credit_note") == expected


def test_a_statement_stops_asking_for_a_void_invoice(merchant, invoice, mail_server):
    queued = send_statement(merchant.tenant, invoice["customerId"], actor=SYSTEM)
    merchant.post(f"{invoice['path']}/void")

    deliver()

    [email] = mail_server.messages_to(ALICE)
    assert [invoice["hostedInvoiceUrl"] in text for text in (queued.text, text_of(email))] == [True, False]
    assert Message.unscoped.get().attachment["total"] == 0


def test_a_transfer_that_was_reviewed_needs_no_review(merchant, invoice):
    confirm_transfer(merchant.tenant, claimed(merchant, invoice).id, actor=SYSTEM)
    deliver()
    assert statuses("transfer") == ["withdrawn"]


@pytest.mark.parametrize(("action", "status"), [("pay", "withdrawn"), ("void", "withdrawn"), (None, "kept")])
def test_a_rejection_goes_only_while_there_is_something_to_pay(merchant, invoice, action, status):
    attempt = claimed(merchant, invoice)
    run_due_jobs("mail")
    reject_transfer(merchant.tenant, attempt.id, actor=SYSTEM)
    if action:
        assert merchant.post(f"{invoice['path']}/{action}").ok

    deliver()

    assert statuses("transfer") == ["kept", status]


@pytest.mark.parametrize(("again", "status"), [(True, "withdrawn"), (False, "kept")])
def test_nobody_is_told_to_refund_what_was_refunded_again(merchant, again, status):
    body = {"chargeId": paid_online(merchant).id, "amount": 1_000, "reason": "requested_by_customer"}
    merchant.post("/refunds", body)
    Refund.unscoped.update(status="failed")
    mail_failed_refund(Refund.unscoped.get())
    if again:
        assert merchant.post("/refunds", body).ok

    deliver()

    assert (statuses("failed_refund"), statuses("refund")[0]) == ([status], "withdrawn")


def test_a_refunds_receipt_goes_with_a_link_that_still_opens(merchant, invoice, mail_server, client):
    merchant.post("/refunds", {"chargeId": paid_online(merchant, invoice).id, "amount": 1_000})
    merchant.post(f"{invoice['path']}/replace-link")

    deliver()

    [link] = [
        found
        for email in mail_server.messages_to(ALICE)
        for found in re.findall(r"http\S+/rf_\w+\.pdf", text_of(email))
    ]
    assert client.get(link).status_code == 200


@pytest.mark.parametrize(("works_since", "status"), [(True, "withdrawn"), (False, "kept")])
def test_a_channel_that_works_again_is_not_reported(merchant, works_since, status):
    body = {"secretKey": "xnd_development_1", "callbackToken": "token"}
    assert merchant.request("PUT", "/adapters/xendit", body).ok
    note_channels(merchant.tenant, "xendit", {"DANA": False})
    note_channels(merchant.tenant, "xendit", {"DANA": works_since})

    deliver()

    assert statuses("refused_channel") == [status]


@pytest.mark.parametrize(("resumed", "status"), [(True, "withdrawn"), (False, "kept")])
def test_an_endpoint_that_was_resumed_is_not_reported(merchant, settings, resumed, status):
    settings.ALLOW_PRIVATE_URLS = True
    path = f"/webhooks/{merchant.post('/webhooks', WEBHOOK).ok['id']}"
    merchant.patch(path, {"active": False})
    mail_owners(Endpoint.unscoped.get())
    merchant.patch(path, {"active": resumed})

    deliver()

    assert statuses("webhook") == [status]


@pytest.mark.parametrize(
    ("action", "expected"),
    [("void", ["withdrawn"]), ("mark-uncollectible", ["withdrawn"]), (None, ["withdrawn", "kept"])],
)
def test_a_failed_payments_notice_goes_only_while_it_is_the_latest_word(merchant, action, expected):
    subscribed = Subscribed(merchant)
    merchant.patch(subscribed.path, {"defaultPaymentTokenId": "tok_test_declined"})
    billing_run_later(days=32)
    if action:
        assert merchant.post(f"/invoices/{subscribed.invoices[1]['id']}/{action}").ok
    billing_run_later(days=33, hours=1)

    deliver(days=34)

    assert statuses("failed_payment") == expected
