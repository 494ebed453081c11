"""What each step of an invoice's life posts to the ledger."""

from datetime import datetime

from invoices.models import CreditNote, Invoice, Payment
from plugipay.core import times
from plugipay.ledger.accounts import BAD_DEBT, CUSTOMER_CREDIT, RECEIVABLE, REVENUE, TAX_PAYABLE, gateway
from plugipay.ledger.services.post import post

SOURCE_TYPE = "invoice"
CHECKOUT_SOURCE_TYPE = "checkout_session"
CREDITED_BY = "credited by "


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
    _post(invoice, "written off", {BAD_DEBT: invoice.amount_due}, {RECEIVABLE: invoice.amount_due})


def post_recovery(invoice: Invoice) -> None:
    _post(invoice, "write-off reversed", {RECEIVABLE: invoice.amount_due}, {BAD_DEBT: invoice.amount_due})


def post_payment(payment: Payment, *, reversal: bool = False) -> None:
    """A reversal posts the same rows with their sides swapped."""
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
        at=times.now() if reversal else payment.paid_at,
    )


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
