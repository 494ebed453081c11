from enum import StrEnum


class EventType(StrEnum):
    INVOICE_CREATED = "plugipay.invoice.created.v1"
    INVOICE_FINALIZED = "plugipay.invoice.finalized.v1"
    INVOICE_SENT = "plugipay.invoice.sent.v1"
    INVOICE_UPDATED = "plugipay.invoice.updated.v1"
    INVOICE_PAID = "plugipay.invoice.paid.v1"
    INVOICE_PAYMENT_FAILED = "plugipay.invoice.payment_failed.v1"
    INVOICE_VOIDED = "plugipay.invoice.voided.v1"
    INVOICE_PAST_DUE = "plugipay.invoice.past_due.v1"
    INVOICE_MARKED_UNCOLLECTIBLE = "plugipay.invoice.marked_uncollectible.v1"
    CREDIT_NOTE_CREATED = "plugipay.credit_note.created.v1"
    PAYMENT_SUCCEEDED = "plugipay.payment.succeeded.v1"
    PAYMENT_REVERSED = "plugipay.payment.reversed.v1"
    CHECKOUT_COMPLETED = "plugipay.checkout_session.completed.v1"
    CHECKOUT_EXPIRED = "plugipay.checkout_session.expired.v1"
    REFUND_SUCCEEDED = "plugipay.refund.succeeded.v1"
    REFUND_FAILED = "plugipay.refund.failed.v1"
    RECEIPT_GENERATED = "plugipay.receipt.generated.v1"
    RECEIPT_SENT = "plugipay.receipt.sent.v1"
    SUBSCRIPTION_CREATED = "plugipay.subscription.created.v1"
    SUBSCRIPTION_UPDATED = "plugipay.subscription.updated.v1"
    SUBSCRIPTION_PAUSED = "plugipay.subscription.paused.v1"
    SUBSCRIPTION_RESUMED = "plugipay.subscription.resumed.v1"
    SUBSCRIPTION_CANCELED = "plugipay.subscription.canceled.v1"


# Plugipay's page on receipts calls these events by shorter names.
SHORT_NAMES: dict[str, str] = {
    EventType.CHECKOUT_COMPLETED: "checkout_session.completed",
    EventType.PAYMENT_SUCCEEDED: "payment.succeeded",
    EventType.RECEIPT_GENERATED: "receipt.generated",
    EventType.RECEIPT_SENT: "receipt.sent",
}
