"""What each step of an invoice's life posts to the ledger."""

from dataclasses import replace
from datetime import datetime

from django.db.models import Min, QuerySet

from invoices.models import CreditNote, Invoice, Payment
from plugipay.core import times
from plugipay.ledger.accounts import (
    BAD_DEBT,
    CUSTOMER_CREDIT,
    MANUAL,
    RECEIVABLE,
    REVENUE,
    TAX_PAYABLE,
    gateway,
)
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind, References
from plugipay.ledger.services.post import post
from plugipay.workspaces.tenancy import Tenant

SOURCE_TYPE = "invoice"
CHECKOUT_SOURCE_TYPE = "checkout_session"
MEMOS = {
    Kind.INVOICE: "issued",
    Kind.VOID: "voided",
    Kind.WRITE_OFF: "written off",
    Kind.WRITE_OFF_REVERSAL: "write-off reversed",
}


def post_issue(invoice: Invoice) -> None:
    earnings = _earnings(invoice.total, invoice.contained_tax)
    _post(invoice, Kind.INVOICE, {RECEIVABLE: invoice.total}, earnings, invoice.issued_at)


def post_void(invoice: Invoice) -> None:
    left = invoice.total - invoice.amount_credited
    earnings = _earnings(left, invoice.contained_tax - invoice.tax_credited)
    _post(invoice, Kind.VOID, earnings, {RECEIVABLE: left}, invoice.voided_at)


def post_credit_note(note: CreditNote) -> None:
    invoice = note.invoice
    post(
        invoice.tenant,
        kind=Kind.CREDIT_NOTE,
        references=replace(_references(invoice), credit_note_id=note.id, credit_note_number=note.number),
        debit=_earnings(note.amount, note.contained_tax),
        credit={RECEIVABLE: note.amount},
        currency=invoice.currency,
        source_type=SOURCE_TYPE,
        source_id=invoice.id,
        memo=f"{invoice.number} credited by {note.number}",
        at=note.created_at,
    )


def post_write_off(invoice: Invoice) -> None:
    _post(invoice, Kind.WRITE_OFF, {BAD_DEBT: invoice.amount_due}, {RECEIVABLE: invoice.amount_due})


def post_missed_write_off(invoice: Invoice, mistake: Payment, amount: int) -> None:
    """Write off what a mistaken payment kept out of bad debt, from the moment that it began to."""
    write_offs = _movements(invoice).filter(kind=Kind.WRITE_OFF, posted_at__gte=mistake.created_at)
    at = write_offs.aggregate(first=Min("posted_at"))["first"] or mistake.created_at
    _post(invoice, Kind.WRITE_OFF, {BAD_DEBT: amount}, {RECEIVABLE: amount}, at)


def was_recovered(invoice: Invoice) -> bool:
    """Whether a paid invoice stood written off until its last payment."""
    latest = _movements(invoice).order_by("-sequence").values_list("kind", flat=True)[:2]
    return list(latest) == [Kind.PAYMENT, Kind.WRITE_OFF_REVERSAL]


def post_recovery(invoice: Invoice) -> None:
    _post(invoice, Kind.WRITE_OFF_REVERSAL, {RECEIVABLE: invoice.amount_due}, {BAD_DEBT: invoice.amount_due})


def post_payment(payment: Payment, *, reversal: bool = False) -> None:
    """A reversal posts the same rows with their sides swapped. A mistake's takes the mistake's date."""
    invoice, applied = payment.invoice, payment.amount - payment.excess
    paid_for = {RECEIVABLE: applied} if invoice else _earnings(applied, payment.contained_tax)
    received, given = (
        {gateway(payment.adapter): payment.amount},
        {**paid_for, CUSTOMER_CREDIT: payment.excess},
    )
    post(
        payment.tenant,
        kind=Kind.PAYMENT_REVERSAL if reversal else Kind.PAYMENT,
        references=References(
            source_number=invoice.number if invoice else None,
            customer_id=payment.customer_id,
            invoice_id=payment.invoice_id,
            payment_id=payment.id,
        ),
        debit=given if reversal else received,
        credit=received if reversal else given,
        currency=payment.currency,
        source_type=SOURCE_TYPE if invoice else CHECKOUT_SOURCE_TYPE,
        source_id=invoice.id if invoice else str(payment.session_id),
        memo=f"{invoice.number if invoice else 'Checkout'} payment{' reversed' if reversal else ''}",
        at=times.now() if reversal and payment.adapter != MANUAL else payment.paid_at,
    )


def sale_references(tenant: Tenant, source_type: str, source_id: str) -> References | None:
    if source_type == CHECKOUT_SOURCE_TYPE:
        return References()
    invoice = Invoice.within(tenant).filter(id=source_id).first() if source_type == SOURCE_TYPE else None
    return _references(invoice) if invoice else None


def _references(invoice: Invoice) -> References:
    return References(source_number=invoice.number, customer_id=invoice.customer_id, invoice_id=invoice.id)


def _movements(invoice: Invoice) -> QuerySet[LedgerEntry]:
    # The invoice is the tenant's. Naming the tenant again would invite a scan of its whole ledger.
    return LedgerEntry.unscoped.filter(source_id=invoice.id, code=RECEIVABLE)


def _earnings(gross: int, tax: int) -> dict[str, int]:
    return {REVENUE: gross - tax, TAX_PAYABLE: tax}


def _post(
    invoice: Invoice, kind: Kind, debit: dict[str, int], credit: dict[str, int], at: datetime | None = None
) -> None:
    post(
        invoice.tenant,
        kind=kind,
        references=_references(invoice),
        debit=debit,
        credit=credit,
        currency=invoice.currency,
        source_type=SOURCE_TYPE,
        source_id=invoice.id,
        memo=f"{invoice.number} {MEMOS[kind]}",
        at=at or times.now(),
    )
