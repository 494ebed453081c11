"""Telling someone what becomes of the email that they just sent."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _


def announce_mail(request: HttpRequest, to: str) -> None:
    if settings.MAIL_IS_DELIVERED:
        messages.success(request, _("The email to %(to)s is on its way.") % {"to": to})
    warn_if_mail_is_kept(request)


def warn_if_mail_is_kept(request: HttpRequest) -> None:
    if not settings.MAIL_IS_DELIVERED:
        messages.warning(
            request, _("No mail server is set up, so email is kept in the mail log, not delivered.")
        )
