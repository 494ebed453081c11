from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.mail.models import Message
from plugipay.mail.services.deliver import deliver_message
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


def can_retry(message: Message) -> bool:
    """A kept message can go once a mail server is set up."""
    kept = message.status == Message.Status.KEPT and settings.MAIL_IS_DELIVERED
    return kept or message.status == Message.Status.FAILED


@transaction.atomic
def retry_message(tenant: Tenant, message_id: str, *, actor: Actor) -> Message:
    """Send the same message again, as it was written."""
    message = Message.find(tenant, message_id, lock=True)
    if not can_retry(message):
        raise Conflict(_("This message is already sent, or on its way."), details={"status": message.status})
    message.status, message.retries, message.attempts = Message.Status.QUEUED, True, 0
    message.sent_at, message.actor = None, str(actor)
    message.save(update_fields=["status", "retries", "attempts", "sent_at", "actor"])
    deliver_message.enqueue(message.id, is_test=message.is_test)
    audit(tenant, actor, "message.retried", message.id)
    return message
