"""Telling someone what becomes of the email that they just sent."""

from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest
from plugipay.core import times
from plugipay.mail.kept import expected_kept_reason, explain_kept
from plugipay.mail.models import Message

JUST_NOW = timedelta(minutes=1)


def announce_mail(request: DashboardRequest, to: str) -> None:
    if reason := _kept_reason(request):
        messages.warning(request, explain_kept(reason))
    else:
        messages.success(request, _("The email to %(to)s is on its way.") % {"to": to})


def warn_if_mail_is_kept(request: DashboardRequest) -> None:
    if reason := _kept_reason(request):
        messages.warning(request, explain_kept(reason))


def _kept_reason(request: DashboardRequest) -> str | None:
    if not settings.MAIL_IS_DELIVERED:
        return Message.KeptReason.NO_MAIL_SERVER
    if not request.tenant.is_test:
        return None
    own = Message.within(request.tenant).filter(
        actor=str(request.actor), created_at__gte=times.now() - JUST_NOW
    )
    latest = own.defer("text", "html", "attachment").order_by("id").last()
    return expected_kept_reason(latest) if latest else None
