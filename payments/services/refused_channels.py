"""Telling a merchant of channels that they offer, and have not activated at the provider."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from payments.adapters.protocol import Channel
from payments.adapters.registry import KINDS, settings_of
from payments.models import AdapterAccount
from payments.services.review_mail import merchant_readers
from plugipay.core.links import public_url
from plugipay.documents.data import Merchant
from plugipay.documents.methods import method_label
from plugipay.documents.rendering.email import Button, compose_email
from plugipay.mail.services.queue import queue_message
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import SYSTEM, Tenant


def channel_label(channel: Channel) -> str:
    return channel.name or str(method_label(channel.offer.method))


def refusal_notice(account: AdapterAccount, codes: Sequence[str]) -> tuple[str, str]:
    """What happened, and what to do about it."""
    refused = [channel_label(each) for each in settings_of(account).all_channels if each.code in codes]
    names = {"provider": KINDS[account.kind].label, "channels": ", ".join(refused)}
    advice = _(
        "Customers cannot pay that way until you activate it at %(provider)s. "
        "If you do not want it, take it off the channels that you offer."
    )
    return _("%(provider)s refused %(channels)s") % names, advice % names


def note_channels(tenant: Tenant, kind: str, activated: Mapping[str, bool]) -> None:
    """The merchant is emailed once about a channel, and again only after it has worked in between."""
    accounts = AdapterAccount.within(tenant).filter(kind=kind)
    if not activated or (all(activated.values()) and not accounts.get().refused_channels):
        return
    with transaction.atomic():
        account = accounts.select_for_update().get()
        known = account.refused_channels
        new = [code for code, works in activated.items() if not works and code not in known]
        account.refused_channels = [*(code for code in known if not activated.get(code)), *new]
        account.save(update_fields=["refused_channels"])
        if new:
            audit(tenant, SYSTEM, "adapter.channels_refused", account.id, kind=kind, channels=new)
            _mail(account, new)


def _mail(account: AdapterAccount, codes: Sequence[str]) -> None:
    tenant = account.tenant
    for address, locale in merchant_readers(tenant.workspace):
        with translation.override(locale):
            subject, advice = refusal_notice(account, codes)
            content = compose_email(
                merchant=Merchant(name=tenant.workspace.name),
                locale=locale,
                subject=subject,
                heading=subject,
                paragraphs=[advice],
                button=Button(
                    _("Choose channels"), public_url(f"/dashboard/settings/payments/{account.kind}")
                ),
                is_test=account.is_test,
            )
        queue_message(
            tenant, content, to=address, source_type="refused_channel", source_id=account.id, actor=SYSTEM
        )
