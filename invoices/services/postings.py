"""What each step of an invoice's life posts to the ledger."""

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
from plugipay.ledger.services.post import post

SOURCE_TYPE = "invoice"
CHECKOUT_SOURCE_TYPE = "checkout_session"
CREDITED_BY = "credited by "
WRITTEN_OFF = "written off"
RECOVERED = "write-off reversed"


def post_issue(invoice: Invoice) -> None:
    earnings = _earnings(invoice.total, invoice.contained_tax)
    _post(invoice, "issued", {RECEIVABLE: invoice.total}, earnings, invoice.issued_at)


def post_void(invoice: Invoice) -> None:
    left = invoice.total - invoice.amount_credited
    earnings = _earnings(left, invoice.contained_tax - invoice.tax_credited)
    _post(invoice, "voided", earnings, {RECEIVABLE: left}, invoice.voided_at)


def post_credit_note(note: CreditNote) -> None:
    earnings = _earnings(note.amount, note.contained_tax)
    _post(note.invoice, CREDITED_BY + note.number, earnings, {RECEIVABLE: note.amount}, note.created_at)


def post_write_off(invoice: Invoice) -> None:
    _post(invoice, WRITTEN_OFF, {BAD_DEBT: invoice.amount_due}, {RECEIVABLE: invoice.amount_due})


def post_missed_write_off(invoice: Invoice, mistake: Payment, amount: int) -> None:
    """Write off what a mistaken payment kept out of bad debt, from the moment that it began to."""
    write_offs = _movements(invoice).filter(memo__endswith=WRITTEN_OFF, posted_at__gte=mistake.created_at)
    at = write_offs.aggregate(first=Min("posted_at"))["first"] or mistake.created_at
    _post(invoice, WRITTEN_OFF, {BAD_DEBT: amount}, {RECEIVABLE: amount}, at)


def was_recovered(invoice: Invoice) -> bool:
    """Whether a paid invoice stood written off until its last payment."""
    latest = _movements(invoice).order_by("-sequence").values_list("memo", flat=True)[:2]
    return list(latest) == [f"{invoice.number} payment", f"{invoice.number} {RECOVERED}"]


def post_recovery(invoice: Invoice) -> None:
    _post(invoice, RECOVERED, {RECEIVABLE: invoice.amount_due}, {BAD_DEBT: invoice.amount_due})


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
        debit=given if reversal else received,
        credit=received if reversal else given,
        currency=payment.currency,
        source_type=SOURCE_TYPE if invoice else CHECKOUT_SOURCE_TYPE,
        source_id=invoice.id if invoice else str(payment.session_id),
        memo=f"{invoice.number if invoice else 'Checkout'} payment{' reversed' if reversal else ''}",
        at=times.now() if reversal and payment.adapter != MANUAL else payment.paid_at,
    )


def _movements(invoice: Invoice) -> QuerySet[LedgerEntry]:
    # The invoice is the tenant's. Naming the tenant again would invite a scan of its whole ledger.
    return LedgerEntry.unscoped.filter(source_id=invoice.id, code=RECEIVABLE)


def _earnings(gross: int, tax: int) -> dict[str, int]:
    return {REVENUE: gross - tax, TAX_PAYABLE: tax}


def _post(
    invoice: Invoice, what: str, debit: dict[str, int], credit: dict[str, int], at: datetime | None = None
) -> None:
    post(
        invoice.tenant,
        debit=debit,
        credit=credit,
        currency=invoice.currency,
        source_type=SOURCE_TYPE,
        source_id=invoice.id,
        memo=f"{invoice.number} {what}",
        at=at or times.now(),
    )
