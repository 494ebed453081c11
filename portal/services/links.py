"""Giving out links to a customer's page, and ending them."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.urls import reverse

from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.core.links import public_url
from plugipay.customers.models import Customer
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant
from portal.models import PortalSession
from portal.selectors import token_digest, working_links

OPENED_AT_ONCE = timedelta(hours=1)
SENT_BY_HAND = timedelta(days=7)
# Until it is pruned, an expired link can still say whom to ask for a new one.
KEPT_AFTER_EXPIRY = timedelta(days=30)


@transaction.atomic
def create_link(
    tenant: Tenant, customer_id: str, *, lasts: timedelta, return_url: str | None = None, actor: Actor
) -> tuple[PortalSession, str]:
    """The session and its URL, which cannot be had again."""
    customer = Customer.find(tenant, customer_id, lock=True, field="customerId")
    # Hex, because chat apps cut a trailing dash or underscore off a link.
    token, now = secrets.token_hex(20), times.now()
    session = PortalSession.create(
        tenant,
        id=new_id("ps"),
        customer=customer,
        token_digest=token_digest(token),
        return_url=return_url,
        expires_at=now + lasts,
        created_at=now,
    )
    audit(tenant, actor, "customer.portal_link_created", customer.id, sessionId=session.id)
    return session, public_url(reverse("portal:home", args=[token]))


@transaction.atomic
def end_links(tenant: Tenant, customer_id: str, *, actor: Actor) -> None:
    customer = Customer.find(tenant, customer_id, lock=True)
    if working_links(customer).update(expires_at=times.now()):
        audit(tenant, actor, "customer.portal_links_ended", customer.id)


def prune_links() -> None:
    PortalSession.unscoped.filter(expires_at__lt=times.now() - KEPT_AFTER_EXPIRY).delete()
