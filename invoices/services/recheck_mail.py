"""Mail can wait for a day, or be retried by hand much later, so each attempt checks that it is true."""

from invoices.models import CreditNote, Invoice, Status
from invoices.selectors import credit_note_document, invoice_document
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.revise import follow_document


def recheck_invoice_mail(message: Message) -> Hold | None:
    """An invoice that was paid or credited meanwhile goes as it now stands."""
    if message.source_type != "invoice":
        return None
    invoice = Invoice.find(message.tenant, message.source_id)
    if invoice.status == Status.VOID:
        return Hold()
    follow_document(message, invoice_document(invoice))
    return None


def recheck_credit_note_mail(message: Message) -> Hold | None:
    if message.source_type != "credit_note":
        return None
    note = CreditNote.find(message.tenant, message.source_id)
    invoice = note.invoice
    # Notes that credit all of an invoice void it too, and the customer needs each of those.
    if (
        invoice.voided_at
        and invoice.voided_at >= message.created_at
        and invoice.amount_credited < invoice.total
    ):
        return Hold()
    follow_document(message, credit_note_document(note))
    return None
