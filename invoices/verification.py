"""Invoices against their lines, payments, receipts and ledger rows."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.db.models import QuerySet
from pydantic import ValidationError

from invoices.models import (
    CREDIT_NOTE_PREFIX,
    CREDIT_NOTE_SERIES,
    INVOICE_DATES,
    NUMBER_PREFIX,
    NUMBER_SERIES,
    OUTSTANDING,
    CreditNote,
    Invoice,
    Payment,
    Status,
)
from invoices.services.postings import SOURCE_TYPE
from plugipay.core.db.sums import ExactSum
from plugipay.documents.data import DOCUMENT
from plugipay.ledger import accounts
from plugipay.ledger.selectors import balances
from plugipay.ledger.verification import (
    Postings,
    in_batches,
    in_currency,
    numbering_discrepancies,
    posting_discrepancies,
    postings_by_source,
)
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt
from receipts.selectors import live_receipts


def invoice_sources(tenant: Tenant) -> tuple[str, QuerySet[Invoice]]:
    return SOURCE_TYPE, Invoice.within(tenant)


def invoice_discrepancies(tenant: Tenant) -> Iterator[str]:
    invoices = Invoice.within(tenant).order_by("sequence")
    numbered = invoices.values_list("sequence", "number", "created_at").iterator()
    yield from numbering_discrepancies(tenant.series(NUMBER_SERIES), NUMBER_PREFIX, numbered)
    notes = CreditNote.within(tenant).order_by("sequence").values_list("sequence", "number", "created_at")
    yield from numbering_discrepancies(
        tenant.series(CREDIT_NOTE_SERIES), CREDIT_NOTE_PREFIX, notes.iterator()
    )
    for batch in in_batches(
        invoices.defer("letterhead").prefetch_related("lines", "payments", "credit_notes")
    ):
        ids = [invoice.id for invoice in batch]
        posted = postings_by_source(tenant, ids)
        receipts = {r.source_id: r for r in live_receipts(tenant).filter(source_id__in=ids).defer("snapshot")}
        for invoice in batch:
            for problem in (
                *_total_discrepancies(invoice),
                *_credit_note_discrepancies(invoice),
                *_receipt_discrepancies(invoice, receipts.get(invoice.id)),
                *posting_discrepancies(posted[invoice.id], _implied_postings(invoice)),
            ):
                yield f"invoice {invoice.number} ({invoice.id}) {problem}"
    strays = (
        live_receipts(tenant).filter(source_type=SOURCE_TYPE).exclude(source_id__in=invoices.values("id"))
    )
    for receipt in strays:
        yield f"receipt {receipt.number} ({receipt.id}) is for an invoice that does not exist"
    yield from _receivable_discrepancies(tenant)
    yield from INVOICE_DATES.discrepancies(tenant)


def _total_discrepancies(invoice: Invoice) -> Iterator[str]:
    lines = invoice.lines.all()
    if not lines:
        yield "has no lines"
    expected = {
        "subtotal": sum(line.quantity * line.unit_amount for line in lines),
        "total": max(0, invoice.subtotal - invoice.discount + invoice.tax),
        "amount_paid": sum(payment.applied for payment in invoice.payments.all()),
        "amount_refunded": sum(
            max(0, payment.amount_refunded - payment.excess) for payment in invoice.payments.all()
        ),
        "amount_due": 0
        if invoice.status == Status.VOID
        else invoice.total - invoice.amount_paid - invoice.amount_credited,
        "amount_credited": sum(note.amount for note in invoice.credit_notes.all()),
        "tax_credited": sum(note.contained_tax for note in invoice.credit_notes.all()),
    }
    if invoice.tax and invoice.issued_at:
        expected["contained_tax"] = min(invoice.tax, invoice.total)
    for name, value in expected.items():
        if getattr(invoice, name) != value:
            yield f"has {name} {getattr(invoice, name)}, not {value}"
    if any(line.amount != line.quantity * line.unit_amount for line in lines):
        yield "has a line whose amount is not its quantity times its unit amount"
    if any(payment.applied and payment.currency != invoice.currency for payment in invoice.payments.all()):
        yield "has a payment in another currency"
    if invoice.status == Status.PAID and invoice.amount_due:
        yield "is paid with an amount still due"


def _credit_note_discrepancies(invoice: Invoice) -> Iterator[str]:
    for note in invoice.credit_notes.all():
        if note.currency != invoice.currency:
            yield f"has the credit note {note.number} in another currency"
        if misprints(note.snapshot, note.number, note.amount, note.contained_tax, note.currency):
            yield f"has the credit note {note.number}, which does not print what it records"


def misprints(snapshot: object, number: str | None, amount: int, tax: int, currency: str) -> bool:
    """For a credit note or refund receipt, whose tax is always inside its amount."""
    try:
        printed = DOCUMENT.validate_python(snapshot)
    except ValidationError:
        return True
    figures = (printed.number, printed.lines_total, printed.total, printed.included_tax, printed.currency)
    return figures != (number, amount, amount, tax, currency)


def _receipt_discrepancies(invoice: Invoice, receipt: Receipt | None) -> Iterator[str]:
    if receipt is None:
        if invoice.status == Status.PAID:
            yield "is paid and has no receipt"
    elif invoice.status != Status.PAID:
        yield f"is {invoice.status} and has the receipt {receipt.number}"
    elif (receipt.amount, receipt.tax_amount, receipt.currency) != (
        invoice.amount_paid,
        invoice.contained_tax - invoice.tax_credited,
        invoice.currency,
    ):
        yield f"differs from its receipt {receipt.number} in amount, tax or currency"


def implied_by_payments(payments: Iterable[Payment]) -> Postings:
    """Where the money sits, and what of it is owed back. Refunds have postings of their own."""
    implied: Postings = Counter()
    for payment in payments:
        if not payment.reversed_at:
            implied[accounts.gateway(payment.adapter), payment.currency] += payment.amount
            implied[accounts.CUSTOMER_CREDIT, payment.currency] -= payment.excess
    return implied


def _implied_postings(invoice: Invoice) -> Postings:
    """Worked out from the invoice's state, apart from the code that posts."""
    implied = implied_by_payments(invoice.payments.all())
    if invoice.status not in (Status.DRAFT, Status.VOID):
        unpaid = accounts.BAD_DEBT if invoice.status == Status.UNCOLLECTIBLE else accounts.RECEIVABLE
        tax = invoice.contained_tax - invoice.tax_credited
        billed = {
            accounts.REVENUE: tax - invoice.total + invoice.amount_credited,
            accounts.TAX_PAYABLE: -tax,
            unpaid: invoice.amount_due,
        }
        implied.update(in_currency(invoice.currency, billed))
    return implied


def _receivable_discrepancies(tenant: Tenant) -> Iterator[str]:
    outstanding = Invoice.within(tenant).filter(status__in=OUTSTANDING)
    due = dict(outstanding.values_list("currency").annotate(ExactSum("amount_due")))
    booked = {row.currency: row.net_debit for row in balances(tenant) if row.code == accounts.RECEIVABLE}
    for currency in sorted(due.keys() | booked.keys()):
        in_ledger, on_invoices = booked.get(currency, 0), due.get(currency, 0)
        if in_ledger != on_invoices:
            yield f"receivable is {in_ledger} {currency}, but invoices have {on_invoices} due"
