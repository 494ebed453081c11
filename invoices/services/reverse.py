"""Undoing a payment that turned out not to be one. Callers hold the lock of what it paid for."""

from invoices.models import Invoice, Payment, Status
from invoices.services.lifecycle import save_change
from invoices.services.postings import (
    post_missed_write_off,
    post_payment,
    post_recovery,
    post_write_off,
    was_recovered,
)
from invoices.shapes import payment_object
from plugipay.core import times
from plugipay.ledger.accounts import MANUAL
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.tenancy import Actor
from receipts.services.void import void_source_receipt


def reverse_payment(
    payment: Payment, invoice: Invoice | None, *, flag: str | None = None, actor: Actor
) -> None:
    """For a payment with no refunds. Its invoice is owed again, and the receipt is voided."""
    applied = payment.applied
    written_off = invoice is not None and _ends_written_off(invoice, payment)
    payment.reversed_at, payment.flag = times.now(), flag
    payment.save(update_fields=["reversed_at", "flag"])
    post_payment(payment, reversal=True)
    emit(payment.tenant, EventType.PAYMENT_REVERSED, payment_object(payment))
    if not applied:
        return
    if invoice:
        _reopen(invoice, applied, payment, written_off, actor)
    void_source_receipt(payment.tenant, invoice.id if invoice else str(payment.session_id), actor=actor)


def _ends_written_off(invoice: Invoice, payment: Payment) -> bool:
    """A mistake recovered nothing, so the write-off that it seemed to end stands again."""
    if invoice.status == Status.PAID:
        return payment.adapter == MANUAL and was_recovered(invoice)
    return invoice.status == Status.UNCOLLECTIBLE


def _reopen(invoice: Invoice, amount: int, payment: Payment, written_off: bool, actor: Actor) -> None:
    is_mistake = payment.adapter == MANUAL
    if written_off and not is_mistake:
        post_recovery(invoice)
    invoice.amount_paid -= amount
    invoice.amount_due += amount
    if written_off and is_mistake:
        post_missed_write_off(invoice, payment, amount)
    elif written_off:
        post_write_off(invoice)
    if invoice.status == Status.PAID:
        invoice.status = Status.UNCOLLECTIBLE if written_off else Status.OPEN
        invoice.paid_at, invoice.charge_id = None, None
    save_change(
        invoice, "payment_reversed", EventType.INVOICE_UPDATED, actor, amount=amount, paymentId=payment.id
    )
