from enum import StrEnum


class EventType(StrEnum):
    INVOICE_CREATED = "plugipay.invoice.created.v1"
    INVOICE_FINALIZED = "plugipay.invoice.finalized.v1"
    INVOICE_PAID = "plugipay.invoice.paid.v1"
    INVOICE_VOIDED = "plugipay.invoice.voided.v1"
    INVOICE_PAST_DUE = "plugipay.invoice.past_due.v1"
    INVOICE_MARKED_UNCOLLECTIBLE = "plugipay.invoice.marked_uncollectible.v1"
    PAYMENT_SUCCEEDED = "plugipay.payment.succeeded.v1"
    RECEIPT_GENERATED = "plugipay.receipt.generated.v1"
    RECEIPT_SENT = "plugipay.receipt.sent.v1"
