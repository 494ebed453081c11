import logging

from django.conf import settings
from django.db import OperationalError, transaction

from plugipay.core import times
from plugipay.core.outbox.jobs import Queue, job
from plugipay.core.outbox.runner import MAX_ATTEMPTS, backoff
from plugipay.mail import smtp
from plugipay.mail.allowance import take_allowance
from plugipay.mail.hooks import Hold, before_delivery, message_accepted
from plugipay.mail.models import Message
from plugipay.workspaces.services.audit import audit

logger = logging.getLogger(__name__)

# Servers sometimes call a passing fault permanent, so even those get a few tries.
MAX_ATTEMPTS_WHEN_REFUSED = 3


@job("mail.deliver", Queue.MAIL)
def deliver_message(message_id: str) -> None:
    message = _cleared_to_go(message_id)
    if message is None:
        return
    if message.kept_reason:
        _record_acceptance(message_id, Message.Status.KEPT)
        return
    try:
        smtp.transmit(message)
    except Exception as error:
        reason, permanent = smtp.describe_failure(error)
        # The mail server's faults are all OSErrors. Any other is ours, and needs its traceback.
        logger.warning(
            "Mail %s was not sent: %s", message_id, reason, exc_info=not isinstance(error, OSError)
        )
        _record_failure(message_id, reason, permanent)
        return
    try:
        _record_acceptance(message_id, Message.Status.SENT)
    except OperationalError:
        # The database may have restarted while we waited. Failing the job would send the mail again.
        _record_acceptance(message_id, Message.Status.SENT)


@transaction.atomic
def _cleared_to_go(message_id: str) -> Message | None:
    message = Message.unscoped.select_for_update().get(pk=message_id)
    if message.status != Message.Status.QUEUED:
        return None
    hold = hold_on(message)
    if hold is None:
        if not message.kept_reason and (reason := _reason_to_keep_now(message)):
            message.kept_reason = reason
            message.save(update_fields=["kept_reason"])
        return message
    if hold.until:
        deliver_message.enqueue(message.id, is_test=message.is_test, run_at=hold.until)
    else:
        withdraw(message)
    return None


def hold_on(message: Message) -> Hold | None:
    """For a locked message, which this also brings up to date."""
    return next(filter(None, before_delivery(message)), None)


def withdraw(message: Message) -> None:
    message.status, message.error = Message.Status.WITHDRAWN, ""
    message.save(update_fields=["status", "error"])
    _audit(message, "withdrawn")


def _reason_to_keep_now(message: Message) -> str | None:
    if not settings.MAIL_IS_DELIVERED:
        return Message.KeptReason.NO_MAIL_SERVER
    return None if take_allowance(message) else Message.KeptReason.TEST_LIMIT


@transaction.atomic
def _record_acceptance(message_id: str, status: Message.Status) -> None:
    message = Message.unscoped.select_for_update().get(pk=message_id)
    if message.sent_at:
        return
    message.status, message.sent_at, message.error = status, times.now(), ""
    message.attempts += 1
    message.save(update_fields=["status", "sent_at", "error", "attempts"])
    why = {"keptReason": message.kept_reason} if message.kept_reason else {}
    _audit(message, "sent", delivered=status == Message.Status.SENT, **why)
    message_accepted(message)


@transaction.atomic
def _record_failure(message_id: str, error: str, permanent: bool) -> None:
    message = Message.unscoped.select_for_update().get(pk=message_id)
    if message.status != Message.Status.QUEUED:
        return
    message.attempts += 1
    message.error = error[:1000]
    if message.retries and message.attempts < (MAX_ATTEMPTS_WHEN_REFUSED if permanent else MAX_ATTEMPTS):
        deliver_message.enqueue(
            message.id, is_test=message.is_test, run_at=times.now() + backoff(message.attempts)
        )
    else:
        message.status = Message.Status.FAILED
        _audit(message, "send_failed", error=message.error)
    message.save(update_fields=["status", "error", "attempts"])


def _audit(message: Message, outcome: str, **details: object) -> None:
    action = f"{message.source_type}.{outcome}"
    audit(
        message.tenant,
        message.actor,
        action,
        message.source_id,
        to=message.to,
        messageId=message.id,
        **details,
    )
