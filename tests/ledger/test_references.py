"""A ledger row says what it is and which records it concerns, so nothing needs its memo."""

from contextlib import nullcontext
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection, transaction

from dashboard.reports.labels import describe_entry
from invoices.models import CreditNote, Invoice, Payment
from invoices.services.reverse import reverse_payment
from payments.models import CheckoutSession, Refund
from payments.models.checkout import SessionStatus
from payments.services.session_state import close_session
from payments.services.undo_refund import undo_refund
from plugipay.core import times
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import REFERENCE_COLUMNS, Kind
from plugipay.ledger.services.post import post
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.books import at, keep_books

describe_rows = import_module("payments.migrations.0004_describe_ledger_rows").describe_rows
entries = LedgerEntry.unscoped


@pytest.fixture
def books(ppn_merchant):
    """Every kind of row, with payments and credit notes that look alike in the ledger."""
    merchant = keep_books(ppn_merchant)
    with at("2026-04-01T09:00"):
        path = f"/invoices/{merchant.invoice()['id']}"
    for minute, day in enumerate(["02", "02", "01", "02"]):
        with at(f"2026-04-03T09:0{minute}"):
            body = {"amount": 700, "paidAt": f"2026-04-{day}", "reference": f"BCA {minute}"}
            assert merchant.post(f"{path}/payments", body).ok
    for minute, reference in enumerate(["BCA 3", "BCA 0"]):
        with at(f"2026-04-04T09:0{minute}"):
            assert merchant.post(f"{path}/payments/{paid(reference)}/reverse").ok
            assert merchant.post(f"{path}/credit-notes", {"amount": 700, "reason": "Late"}).ok
    with at("2026-04-05T09:00"), transaction.atomic():
        undo_refund(Refund.unscoped.get(amount=111_000))
        reverse_payment(Payment.unscoped.get(invoice=None), None, actor=SYSTEM)
        close_session(CheckoutSession.unscoped.get(invoice=None), SessionStatus.CANCELED)
    assert set(entries.values_list("kind", flat=True)) == set(Kind.values) - {Kind.OTHER}
    return merchant


def paid(reference):
    return Payment.unscoped.get(reference=reference).id


def described():
    return list(entries.order_by("sequence").values("memo", "kind", *REFERENCE_COLUMNS))


def test_the_migration_gives_each_row_what_posting_it_gives(books):
    source = {"source_type": "payroll", "source_id": "run_1", "at": times.now(), "currency": "IDR"}
    post(books.tenant, debit={"wages": 5}, credit={"gateway:manual": 5}, memo="April payment", **source)
    posted = described()
    entries.update(kind=Kind.OTHER, **dict.fromkeys(REFERENCE_COLUMNS))

    editor = connection.schema_editor()
    # SQLite's cannot be entered inside a transaction, and the migration changes no schema there.
    with nullcontext() if connection.vendor == "sqlite" else editor:
        describe_rows(apps, editor)

    assert described() == posted
    with connection.cursor() as cursor:
        indexes = connection.introspection.get_constraints(cursor, LedgerEntry._meta.db_table)
    assert {index.name for index in LedgerEntry._meta.indexes} <= indexes.keys()


def test_nothing_depends_on_a_memo(books):
    period = "from=2026-01-01&to=2026-04-30"
    customers = set(Invoice.unscoped.values_list("customer_id", flat=True))
    paths = [f"/reports/cash-flow?{period}", *(f"/customers/{each}/statement?{period}" for each in customers)]

    def read():
        labels = [describe_entry(entry) for entry in entries.order_by("sequence")]
        return [books.get(path).ok for path in paths], labels

    before = read()
    entries.update(memo="")
    assert read() == before
    assert find_discrepancies() == []


def test_verify_books_notices_each_wrong_column(books):
    invoice = Invoice.unscoped.get(currency="USD")
    first_note, second_note = CreditNote.unscoped.order_by("sequence")
    issue, payment = entries.filter(kind=Kind.INVOICE), entries.filter(payment_id=paid("BCA 1"))
    note, refund = entries.filter(credit_note_id=first_note.id), entries.filter(kind=Kind.REFUND)
    for rows, change, said in [
        (issue.filter(code="revenue"), {"kind": Kind.VOID}, "do not fit their kind, or each other"),
        (entries.filter(kind=Kind.WRITE_OFF), {"kind": Kind.INVOICE}, "do not fit their kind"),
        (issue, {"source_number": "INV 9"}, "does not agree with its invoice"),
        (issue, {"invoice_id": invoice.id}, "does not agree with its invoice"),
        (issue, {"invoice_id": None}, "does not agree with its invoice"),
        (issue, {"customer_id": None}, "does not agree with its invoice"),
        (issue, {"payment_id": paid("BCA 1")}, "payment_id, or should have none"),
        (payment, {"payment_id": None}, "lacks its payment_id"),
        (payment, {"payment_id": paid("BCA 2")}, "does not agree with the ledger rows that name it"),
        (entries.filter(invoice_id=None), {"customer_id": "cus_1"}, "does not agree with its payment"),
        (note, {"credit_note_number": "CN 9"}, "does not agree with its credit note"),
        (note, {"credit_note_id": second_note.id, "credit_note_number": second_note.number}, "no ledger row"),
        (note, {"kind": Kind.VOID}, "voids an invoice that is not void"),
        (refund, {"source_number": "RF 9"}, "does not agree with its refund"),
        (refund, {"refund_id": None}, "does not agree with its refund"),
        (refund, {"kind": Kind.OTHER}, "does not agree with its refund"),
        (refund, {"invoice_id": invoice.id}, "does not agree with its payment"),
    ]:
        with transaction.atomic():
            assert rows.update(**change)
            assert said in "\n".join(find_discrepancies()), change
            transaction.set_rollback(True)


def test_a_program_may_post_without_a_kind(merchant):
    invoice = merchant.invoice()
    source = {"source_type": "invoice", "source_id": invoice["id"], "memo": "Doubtful", "currency": "IDR"}

    post(merchant.tenant, debit={"bad_debt": 5}, credit={"receivable": 5}, at=times.now(), **source)
    post(merchant.tenant, debit={"receivable": 5}, credit={"bad_debt": 5}, at=times.now(), **source)

    movements = merchant.get(f"/customers/{invoice['customerId']}/statement").ok["movements"]
    assert [(each["type"], each["invoiceNumber"]) for each in movements] == [
        (kind, invoice["number"]) for kind in ("invoice", "write_off", "write_off_reversal")
    ]
    assert find_discrepancies() == []


def test_a_programs_posting_claims_no_payment(merchant):
    invoice = merchant.invoice()
    source = {"source_type": "invoice", "source_id": invoice["id"], "memo": "Payout", "currency": "IDR"}
    post(merchant.tenant, debit={"bank": 5}, credit={"gateway:manual": 5}, at=times.now(), **source)
    post(merchant.tenant, debit={"gateway:manual": 5}, credit={"bank": 5}, at=times.now(), **source)

    assert describe_entry(entries.get(code="bank", direction="debit")) == ("Payout", "")
    assert find_discrepancies() == []


def test_a_posting_for_an_unknown_source_is_shown_in_its_own_words(merchant):
    source = {"source_type": "payroll", "source_id": "run_1", "at": times.now(), "currency": "IDR"}
    post(merchant.tenant, debit={"wages": 5}, credit={"gateway:manual": 5}, memo="April wages", **source)
    assert {(entry.kind, describe_entry(entry)) for entry in entries.all()} == {
        ("other", ("April wages", ""))
    }
