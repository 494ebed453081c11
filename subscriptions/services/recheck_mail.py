from invoices.models import OUTSTANDING, Invoice
from invoices.selectors import invoice_document
from plugipay.documents.data import InvoiceDocument
from plugipay.documents.rendering.email import EmailContent
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.revise import revise_message
from subscriptions.services.failure_mail import SOURCE_TYPE, withdraw_once_paid


def recheck_failure_mail(message: Message) -> Hold | None:
    """Mail can be hours late, and must not ask for money that is no longer owed, or promise a past retry."""
    if message.source_type != SOURCE_TYPE:
        return None
    if hold := withdraw_once_paid(message):
        return hold
    if message.kept_reason == Message.KeptReason.TEST_CLOCK:
        # A clock makes a week's notices at once, and each is there to be read.
        return None
    invoice = Invoice.find(message.tenant, message.source_id)
    then, now = InvoiceDocument.model_validate(message.attachment), invoice_document(invoice)
    stands = then.status == now.status or {then.status, now.status} <= set(OUTSTANDING)
    later = Message.within(message.tenant).filter(
        source_type=SOURCE_TYPE, source_id=invoice.id, id__gt=message.id
    )
    if not stands or then.amount_due != now.amount_due or later.exists():
        return Hold()
    if then != now:
        parts = (message.subject, message.text, message.html)
        relinked = (part.replace(str(then.public_url), str(now.public_url)) for part in parts)
        revise_message(message, EmailContent(*relinked), now)
    return None
