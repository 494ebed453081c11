"""A reversal that was booked as a refund, and has been undone. Callers hold the payment's lock."""

from invoices.services.lifecycle import save_change
from payments.models import Refund
from payments.services.refund_outcome import fail_refund, post_refund
from plugipay.core import times
from plugipay.webhooks.event_types import EventType

REINSTATED = "reinstated"


def undo_refund(refund: Refund) -> None:
    """It ends as failed, and keeps its number but not its receipt."""
    payment = refund.payment
    payment.amount_refunded -= refund.amount - refund.beyond_payment
    payment.save(update_fields=["amount_refunded"])
    post_refund(refund, times.now(), undone=True)
    refund.snapshot = None
    fail_refund(refund, REINSTATED, "The provider gave this money back.")
    if invoice := payment.invoice:
        invoice.amount_refunded -= refund.from_sale
        invoice.tax_refunded -= refund.contained_tax
        details = {"amount": refund.amount, "currency": refund.currency, "paymentId": payment.id}
        save_change(invoice, "refund_undone", EventType.INVOICE_UPDATED, refund.actor, **details)
