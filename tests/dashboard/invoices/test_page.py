import re
from datetime import UTC, date, datetime

from invoices.models import Invoice, Payment
from plugipay.core import times
from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from tests.dashboard.invoices.pages import words
from tests.support.dashboard import filled, signed_in
from tests.support.worker import run_due_jobs


def url(invoice, action=None):
    return f"/dashboard/invoices/{invoice['id']}" + (f"/{action}" if action else "")


def primary_actions(response):
    head = response.text.partition('class="page-head"')[2].partition("<dl")[0]
    return re.findall(r'button-primary"[^>]*>(?:<svg.*?</svg>)?([^<]+)<', head)


def test_each_state_has_one_primary_action_and_read_only_has_none(merchant, owner):
    expected = {
        "draft": "Finalize",
        "open": "Send",
        "paid": "View receipt",
        "void": "Duplicate",
        "uncollectible": "Record payment",
    }
    reader = signed_in(merchant, "read_only")
    for status, label in expected.items():
        invoice = merchant.invoice(status)
        assert primary_actions(owner.get(url(invoice))) == [label]
        assert "<dialog" not in reader.get(url(invoice)).text


def test_a_draft_is_finalized_sent_and_paid(merchant, owner):
    invoice = merchant.invoice("draft")
    owner.post(url(invoice, "finalize"))
    sent = owner.post(url(invoice, "send"), filled(to="finance@buyer.example"), follow=True)
    assert "waiting to be emailed to finance@buyer.example" in words(sent)
    assert primary_actions(sent) == ["Record payment"]

    run_due_jobs("mail")
    payment = {"amount": "5.000.000", "paid_at": "2026-05-12", "method": "qris", "reference": "<b>TRX-9</b>"}
    paid = owner.post(url(invoice, "pay"), filled(**payment), follow=True)
    assert "The invoice for finance@buyer.example was kept, not delivered" in words(paid)
    assert "Payment of Rp5.000.000 recorded 12 May 2026 · QRIS · <b>TRX-9</b>" in words(paid)
    assert f"/dashboard/mail/{Message.within(merchant.tenant).get().id}" in paid.text

    assert "is already paid" in words(owner.post(url(invoice, "pay"), filled(**payment), follow=True))
    assert (Payment.within(merchant.tenant).count(), find_discrepancies()) == (1, [])


def test_the_timeline_tells_delivered_mail_from_refused_mail(merchant, owner, mail_server):
    invoice = merchant.invoice()
    mail_server.refused.add("gone@buyer.example")
    merchant.post(f"/invoices/{invoice['id']}/send", {"to": "gone@buyer.example"})
    for to in ("gone@buyer.example", "here@buyer.example"):
        owner.post(url(invoice, "send"), filled(to=to))
    run_due_jobs("mail")
    said = words(owner.get(url(invoice)))
    assert "Invoice emailed to here@buyer.example" in said
    assert "could not be emailed to gone@buyer.example" in said
    assert re.search(
        "waiting to be emailed to gone@buyer.example It will be tried again: .*No such mailbox", said
    )


def test_a_failed_form_keeps_what_was_typed(merchant, owner):
    invoice = merchant.invoice()
    paid = owner.post(
        url(invoice, "pay"), filled(amount="1", paid_at="2999-01-01", method="cash", reference="R-7")
    )
    assert 'id="id_paid_at_error">A payment cannot be dated in the future.' in paid.text
    assert 'value="R-7"' in paid.text
    sent = owner.post(url(invoice, "send"), {"to": "alice@"})
    assert ('id="id_to_error"' in sent.text, 'value="alice@"' in sent.text) == (True, True)
    assert (Payment.unscoped.count(), Message.unscoped.count()) == (0, 0)


def test_void_and_write_off_reach_the_books(merchant, owner):
    assert "Invoice voided" in words(owner.post(url(merchant.invoice(), "void"), follow=True))
    assert "Invoice written off" in words(owner.post(url(merchant.invoice(), "write-off"), follow=True))
    assert merchant.balances() == {"bad_debt": 5_000_000, "revenue": -5_000_000}


def test_a_duplicate_is_one_draft_with_as_many_days_to_pay(merchant, owner):
    with times.pretending(datetime(2026, 5, 1, 20, tzinfo=UTC)):
        original = merchant.invoice(
            "paid", dueAt="2026-05-16", discount=1, memo="Thanks", metadata={"order": "7"}
        )
    with times.pretending(datetime(2026, 7, 1, 3, tzinfo=UTC)):
        first, again = (owner.post(url(original, "duplicate"), {"token": "one"}) for _ in range(2))
    copy = Invoice.within(merchant.tenant).get(status="draft")
    assert first.url == again.url == f"/dashboard/invoices/{copy.id}/edit"
    assert (copy.total, copy.customer_id, copy.metadata) == (
        4_999_999,
        original["customerId"],
        {"memo": "Thanks"},
    )
    assert copy.due_at == times.end_of_day(date(2026, 7, 15), merchant.workspace.zone)
    assert owner.post(url(original, "duplicate"), {"token": "two"}).url != first.url
    assert f"Duplicated as {copy.number}" in words(owner.get(url(original)))
