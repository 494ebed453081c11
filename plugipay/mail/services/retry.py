from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.mail.allowance import is_beyond_allowance
from plugipay.mail.kept import ALWAYS_KEPT, explain_kept
from plugipay.mail.models import Message
from plugipay.mail.services.deliver import deliver_message, hold_on, withdraw
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


def can_retry(message: Message) -> bool:
    """A kept message can go once a mail server is set up, or test mode has room for it."""
    if message.kept_reason in ALWAYS_KEPT:
        return False
    kept = message.status == Message.Status.KEPT and settings.MAIL_IS_DELIVERED
    return kept or message.status == Message.Status.FAILED


def why_withdrawn() -> str:
    return _("It was not sent, because what it says is no longer true.")


@transaction.atomic
def retry_message(tenant: Tenant, message_id: str, *, actor: Actor) -> Message:
    """Send the same message again. One that has stopped being true comes back withdrawn."""
    message = Message.find(tenant, message_id, lock=True)
    if message.kept_reason in ALWAYS_KEPT:
        raise Conflict(explain_kept(message.kept_reason), details={"status": message.status})
    if message.status == Message.Status.WITHDRAWN:
        raise Conflict(why_withdrawn(), details={"status": message.status})
    if not can_retry(message):
        raise Conflict(_("This message is already sent, or on its way."), details={"status": message.status})
    message.actor, message.counted_on = str(actor), None
    if (hold := hold_on(message)) and not hold.until:
        withdraw(message)
        return message
    if is_beyond_allowance(message):
        raise Conflict(explain_kept(Message.KeptReason.TEST_LIMIT), details={"status": message.status})
    message.status, message.retries, message.attempts = Message.Status.QUEUED, True, 0
    message.sent_at, message.kept_reason = None, ""
    message.save(
        update_fields=["status", "retries", "attempts", "sent_at", "actor", "kept_reason", "counted_on"]
    )
    deliver_message.enqueue(message.id, is_test=message.is_test)
    audit(tenant, actor, "message.retried", message.id)
    return message
