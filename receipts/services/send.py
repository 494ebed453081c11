from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict, NoRecipient
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_document
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.tenancy import Actor, Tenant
from receipts.models import Receipt
from receipts.selectors import receipt_document
from receipts.shapes import receipt_object


@transaction.atomic
def send_receipt(
    tenant: Tenant, receipt_id: str, *, to: str | None = None, awaited: bool = False, actor: Actor
) -> Message:
    receipt = Receipt.find(tenant, receipt_id, lock=True)
    if receipt.voided_at:
        raise Conflict(_("This receipt is void, so it cannot be sent."), details={"status": "void"})
    document = receipt_document(receipt)
    # The address on file now comes second, for a customer who had none when they paid.
    known = (
        party.email for party in (document.letterhead.customer, receipt.customer) if party and party.email
    )
    to = to or next(known, None)
    if not to:
        raise NoRecipient(_("The customer has no email address. Give one to send to."), field="to")
    return queue_document(tenant, document, to=to, actor=actor, awaited=awaited)


def withdraw_once_void(message: Message) -> Hold | None:
    is_void = message.source_type == "receipt" and Receipt.find(message.tenant, message.source_id).voided_at
    return Hold() if is_void else None


def note_receipt_sent(message: Message) -> None:
    if message.source_type != "receipt":
        return
    receipt = Receipt.find(message.tenant, message.source_id, lock=True)
    receipt.emailed_at, receipt.emailed_to = message.sent_at, message.to
    receipt.save(update_fields=["emailed_at", "emailed_to"])
    emit(receipt.tenant, EventType.RECEIPT_SENT, receipt_object(receipt))
