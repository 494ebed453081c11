"""Telling a workspace's owners that an endpoint was switched off."""

from urllib.parse import urlsplit

from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from plugipay.core.display import long_datetime
from plugipay.core.links import public_url
from plugipay.documents.data import Merchant
from plugipay.documents.rendering.email import Button, EmailContent, compose_email
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_message
from plugipay.webhooks.models import Endpoint
from plugipay.workspaces.models import Membership
from plugipay.workspaces.tenancy import SYSTEM


def mail_owners(endpoint: Endpoint) -> None:
    workspace = endpoint.workspace
    owners = workspace.memberships.filter(role=Membership.Role.OWNER, user__is_active=True)
    for address, own_locale in owners.values_list("user__email", "user__locale"):
        locale = own_locale or workspace.locale
        with translation.override(locale), timezone.override(workspace.zone):
            content = _notice(endpoint, locale)
        queue_message(
            endpoint.tenant, content, to=address, source_type="webhook", source_id=endpoint.id, actor=SYSTEM
        )


def withdraw_once_resumed(message: Message) -> Hold | None:
    if message.source_type != "webhook":
        return None
    return (
        None
        if Endpoint.within(message.tenant).filter(id=message.source_id, active=False).exists()
        else Hold()
    )


def _notice(endpoint: Endpoint, locale: str) -> EmailContent:
    # The host alone: a path may hold a token, and every member can read the mail log.
    facts = {
        "host": urlsplit(endpoint.url).hostname,
        "count": endpoint.consecutive_failures,
        "since": long_datetime(endpoint.failing_since or endpoint.updated_at),
    }
    return compose_email(
        merchant=Merchant(name=endpoint.workspace.name),
        locale=locale,
        subject=_("Webhooks to %(host)s have been switched off") % facts,
        heading=_("A webhook endpoint keeps failing"),
        paragraphs=[
            _("All %(count)s attempts to reach %(host)s since %(since)s have failed.") % facts,
            _("No event is lost. Fix the receiver, resume the endpoint, and replay what it missed."),
        ],
        button=Button(_("View endpoint"), public_url(reverse("dashboard:endpoint", args=[endpoint.id]))),
        is_test=endpoint.is_test,
    )
