from invoices.models import Invoice
from invoices.services.lifecycle import save_change
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import SYSTEM


def note_payment_failure(invoice: Invoice, code: str, reason: str) -> None:
    """For a locked invoice whose charge failed. The reason goes in its metadata, and so in the event."""
    failure = {"failureCode": code, "failureReason": reason}
    invoice.metadata = {**invoice.metadata, **failure}
    save_change(invoice, "payment_failed", EventType.INVOICE_PAYMENT_FAILED, SYSTEM, **failure)
