"""How much of test mode's mail may reach people outside the workspace."""

from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Lower

from plugipay.core import times
from plugipay.mail.models import Message
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Tenant


def take_allowance(message: Message) -> bool:
    """Whether a locked message may be tried now. However often that is, it counts once a day."""
    if not _is_limited(message):
        return True
    lock_workspace(message.workspace)
    if _counted_today(message.tenant).count() >= settings.TEST_MAIL_LIMIT:
        return False
    message.counted_on = _today(message.tenant)
    message.save(update_fields=["counted_on"])
    return True


def is_beyond_allowance(message: Message) -> bool:
    """Whether what is counted today, with what waits ahead of this message, leaves it no room."""
    if not _is_limited(message):
        return False
    tenant = message.tenant
    waiting = Message.within(tenant).filter(status=Message.Status.QUEUED, counted_on=None, kept_reason="")
    ahead = waiting.filter(id__lt=message.id).alias(address=Lower("to")).exclude(address__in=_members(tenant))
    return _counted_today(tenant).count() + ahead.count() >= settings.TEST_MAIL_LIMIT


def _is_limited(message: Message) -> bool:
    tenant = message.tenant
    return (
        tenant.is_test and message.counted_on != _today(tenant) and message.to.lower() not in _members(tenant)
    )


def _members(tenant: Tenant) -> list[str]:
    return list(
        tenant.workspace.memberships.filter(user__is_active=True).values_list("user__email", flat=True)
    )


def _counted_today(tenant: Tenant) -> QuerySet[Message]:
    """A message that failed or was withdrawn gives its place back."""
    going = [Message.Status.QUEUED, Message.Status.SENT]
    return Message.within(tenant).filter(counted_on=_today(tenant), status__in=going)


def _today(tenant: Tenant) -> date:
    # Not in test mode's own zone, which a test key could move to start another day.
    return times.now().astimezone(tenant.workspace.shared.zone).date()
