from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE, Status
from invoices.selectors import invoice_document
from invoices.services.lifecycle import lock_invoice
from invoices.shapes import invoice_object
from plugipay.core.errors import NoRecipient
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_document
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def send_invoice(
    tenant: Tenant, invoice_id: str, *, to: str | None = None, awaited: bool = False, actor: Actor
) -> Message:
    """Queue the email. Its outcome joins the invoice's audit trail."""
    invoice = lock_invoice(tenant, invoice_id, [*PAYABLE, Status.PAID])
    to = to or invoice.customer.email
    if not to:
        raise NoRecipient(_("The customer has no email address. Give one to send to."), field="to")
    return queue_document(tenant, invoice_document(invoice), to=to, actor=actor, awaited=awaited)


def note_invoice_sent(message: Message) -> None:
    if message.source_type == "invoice":
        invoice = lock_invoice(message.tenant, message.source_id)
        emit(invoice.tenant, EventType.INVOICE_SENT, invoice_object(invoice))
