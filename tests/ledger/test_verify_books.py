"""`verify_books` passes honest books, and names each kind of corrupted row."""

from io import StringIO
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import F

from invoices.demo import seed_invoices
from invoices.models import CreditNote, Invoice, InvoiceLine, Payment, Status
from payments.models import CheckoutSession, Refund
from plugipay.core.models import Counter, Job
from plugipay.ledger.models import LedgerEntry
from plugipay.mail.models import Message
from plugipay.workspaces.models import Workspace
from receipts.models import Receipt
from tests.support.samples import Records
from tests.support.tenants import rows_of


def verify_books():
    """The exit status, and what was printed."""
    output = StringIO()
    try:
        call_command("verify_books", stdout=output)
    except CommandError as error:
        return error.returncode, output.getvalue()
    return 0, output.getvalue()


@pytest.fixture
def books(ppn_merchant):
    """Invoices 1 to 3, each for Rp5.000.000 with PPN inside, and the paid one's receipt."""
    customer_id = ppn_merchant.customer()["id"]
    ids = {s: ppn_merchant.invoice(s, customerId=customer_id)["id"] for s in ("draft", "open", "paid")}
    return SimpleNamespace(**ids, receipt=Receipt.unscoped.get().id, workspace=ppn_merchant.workspace_id)


def entries(source_id, **filters):
    return LedgerEntry.unscoped.filter(source_id=source_id, **filters)


def invoice(invoice_id):
    return Invoice.unscoped.filter(id=invoice_id)


def lines(invoice_id):
    return InvoiceLine.unscoped.filter(invoice=invoice_id)


def erase_invoice(invoice_id):
    lines(invoice_id).delete()
    invoice(invoice_id).delete()


def reprint_receipt(**changes):
    Receipt.unscoped.update(snapshot=Receipt.unscoped.get().snapshot | changes)


# Each is a change that the database's own constraints let through, and what must be said about it.
CORRUPTIONS = {
    "ledger amount": (
        lambda b: entries(b.open, code="receivable").update(amount=F("amount") + 1),
        "is out of balance by 1 IDR",
    ),
    "both sides of a ledger transaction": (
        lambda b: entries(b.open, code__in=["receivable", "revenue"]).update(amount=F("amount") + 1),
        "receivable is 5000001 IDR, but invoices have 5000000 due",
    ),
    "ledger entry deleted": (
        lambda b: entries(b.open, code="tax_payable").delete(),
        "is out of balance by 495495 IDR",
    ),
    "ledger transaction deleted": (
        lambda b: entries(b.paid, memo__endswith="payment").delete(),
        "({paid}) has 0 IDR in the ledger's gateway:manual, not 5000000",
    ),
    "ledger account": (
        lambda b: entries(b.open, code="tax_payable").update(code="revenue"),
        "({open}) has 0 IDR in the ledger's tax_payable, not -495495",
    ),
    "ledger currency": (
        lambda b: entries(b.open).update(currency="USD"),
        "({open}) has 5000000 USD in the ledger's receivable, not 0",
    ),
    "ledger mode": (
        lambda b: entries(b.open).update(mode="live"),
        "is for {open}, which does not exist",
    ),
    "invoice total": (
        lambda b: invoice(b.open).update(discount=1, total=4_999_999, amount_due=4_999_999),
        "({open}) has 5000000 IDR in the ledger's receivable, not 4999999",
    ),
    "invoice tax": (
        lambda b: invoice(b.open).update(contained_tax=0),
        "({open}) has -495495 IDR in the ledger's tax_payable, not 0",
    ),
    "invoice status": (
        lambda b: invoice(b.open).update(status=Status.UNCOLLECTIBLE),
        "({open}) has 0 IDR in the ledger's bad_debt, not 5000000",
    ),
    "line amount": (
        lambda b: lines(b.open).update(unit_amount=7, amount=7),
        "({open}) has subtotal 5000000, not 7",
    ),
    "line deleted": (lambda b: lines(b.open).delete(), "({open}) has no lines"),
    "invoice number": (
        lambda b: invoice(b.open).update(number="PLGP-1999-01-0002"),
        "PLGP-1999-01-0002 should be numbered",
    ),
    "gap in the numbers": (lambda b: erase_invoice(b.draft), "numbers jump from 0 to 2"),
    "invoice counter": (
        lambda b: Counter.objects.filter(series__contains="invoice").update(value=4),
        "stands at 4, but the last number is 3",
    ),
    "receipt counter": (
        lambda b: Counter.objects.filter(series__contains="receipt").delete(),
        "stands at 0, but the last number is 1",
    ),
    "payment amount": (
        lambda b: Payment.unscoped.update(amount=9),
        "({paid}) has amount_paid 5000000, not 9",
    ),
    "payment currency": (
        lambda b: Payment.unscoped.update(currency="USD"),
        "({paid}) has a payment in another currency",
    ),
    "payment deleted": (lambda b: Payment.unscoped.all().delete(), "({paid}) has amount_paid 5000000, not 0"),
    "receipt deleted": (lambda b: Receipt.unscoped.all().delete(), "({paid}) is paid and has no receipt"),
    "receipt amount": (
        lambda b: Receipt.unscoped.update(amount=F("amount") + 1),
        "({paid}) differs from its receipt",
    ),
    "receipt number": (
        lambda b: Receipt.unscoped.update(number="PLGP-RCPT-1999-01-0001"),
        "PLGP-RCPT-1999-01-0001 should be numbered",
    ),
    "receipt of an unpaid invoice": (
        lambda b: Receipt.unscoped.update(source_id=b.open),
        "({open}) is open and has the receipt",
    ),
    "receipt of no invoice": (
        lambda b: Receipt.unscoped.update(source_id="inv_gone"),
        "({receipt}) is for an invoice that does not exist",
    ),
    "receipt's printed total": (lambda b: reprint_receipt(total=1), "({receipt}) does not add up"),
    "receipt's printed tax": (lambda b: reprint_receipt(included_tax=1), "({receipt}) prints another"),
    "receipt's snapshot": (
        lambda b: Receipt.unscoped.update(snapshot={}),
        "({receipt}) has an unreadable snapshot",
    ),
}


@pytest.mark.parametrize("corruption", CORRUPTIONS)
def test_a_corrupted_row_is_named(books, corruption):
    corrupt, complaint = CORRUPTIONS[corruption]
    assert verify_books() == (0, "The books agree.\n")

    corrupt(books)

    status, output = verify_books()
    assert status == 1
    assert complaint.format(**vars(books)) in output
    assert all(line.startswith(books.workspace) for line in output.splitlines())


def reprint(model, **changes):
    model.unscoped.update(snapshot=model.unscoped.get().snapshot | changes)


def test_a_corrupted_credit_note_refund_or_checkout_is_named(ppn_merchant):
    records = Records(ppn_merchant)
    invoice_id, refund, session = records.open_invoice, records.refund, records.paid_session
    assert ppn_merchant.post(f"/invoices/{invoice_id}/credit-notes", {"amount": 111, "reason": "Late"}).ok
    notes, refunds, sessions = CreditNote.unscoped, Refund.unscoped, CheckoutSession.unscoped
    corruptions = [
        (lambda: notes.update(amount=112), "has amount_credited 111, not 112"),
        (lambda: notes.update(contained_tax=0), "has tax_credited 11, not 0"),
        (lambda: notes.update(currency="USD"), "in another currency"),
        (lambda: notes.update(number="PLGP-CN-1999-01-0001"), "PLGP-CN-1999-01-0001 should be numbered"),
        (lambda: notes.all().delete(), "has amount_credited 111, not 0"),
        (lambda: reprint(CreditNote, total=1), "which does not print what it records"),
        (lambda: notes.update(snapshot={}), "which does not print what it records"),
        (lambda: entries(invoice_id, memo__contains="credited").delete(), "receivable, not 4999889"),
        (lambda: Counter.objects.filter(series__contains="credit_note").update(value=2), "stands at 2"),
        (lambda: refunds.update(amount=2), "does not agree with its refunds"),
        (lambda: refunds.update(contained_tax=1), f"{refund} has 0 IDR in the ledger's tax_payable, not 1"),
        (lambda: refunds.update(number="PLGP-RFND-1999-01-0001"), "-1999-01-0001 should be numbered"),
        (lambda: refunds.all().delete(), f"is for {refund}, which does not exist"),
        (lambda: reprint(Refund, total=2), f"{refund} does not print what it records"),
        (lambda: entries(refund).delete(), f"{refund} has 0 IDR in the ledger's refunds, not 1"),
        (lambda: Payment.unscoped.update(amount_refunded=0), "does not agree with its refunds"),
        (lambda: sessions.update(amount=9), f"{session} is completed with 250000 of 9 paid"),
        (lambda: sessions.update(status="canceled"), f"{session} is canceled with 250000 of 250000 paid"),
        (lambda: sessions.update(currency="USD"), f"{session} does not agree with its receipt"),
        (lambda: Payment.unscoped.update(contained_tax=0), f"{session} has -24775 IDR in the ledger's tax"),
        (lambda: entries(session).delete(), f"{session} has 0 IDR in the ledger's gateway:manual"),
        (lambda: Receipt.unscoped.update(source_id="cs_gone"), "a checkout session that does not exist"),
    ]
    for corrupt, complaint in corruptions:
        with transaction.atomic():
            corrupt()
            status, output = verify_books()
            transaction.set_rollback(True)
        assert (status, complaint in output) == (1, True), (complaint, output)
    assert verify_books() == (0, "The books agree.\n")


def test_the_demo_keeps_honest_books_and_touches_only_test_mode(merchant):
    live = merchant.with_key(mode="live")
    live.invoice()
    live_rows, details = rows_of(live), Workspace.objects.values().get()
    tenant = merchant.tenant

    seed_invoices(tenant)

    assert verify_books() == (0, "The books agree.\n")
    assert {invoice.status for invoice in Invoice.within(tenant)} == set(Status.values)
    assert not Message.unscoped.exists()
    assert not Job.objects.filter(queue="mail").exists()
    assert rows_of(live) == live_rows
    assert live.invoice()["number"].endswith("-0002")
    assert Workspace.objects.values().get() == details
    assert tenant.workspace.name == details["name"]
