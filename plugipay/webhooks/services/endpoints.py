"""Adding, changing, pausing and deleting an endpoint."""

from collections.abc import Mapping, Sequence
from typing import Any

import httpx
from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.encryption import encrypt
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.core.ids import new_id
from plugipay.webhooks.models import Delivery, Endpoint
from plugipay.webhooks.selectors import endpoints, find_endpoint
from plugipay.webhooks.signing import new_secret
from plugipay.webhooks.subscriptions import checked_patterns
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Actor, Tenant

MAX_ENDPOINTS = 50
LAST_PORT = 65535


@transaction.atomic
def create_endpoint(
    tenant: Tenant, *, url: str, events: Sequence[str] | None, description: str | None, actor: Actor
) -> tuple[Endpoint, str]:
    """The endpoint and its signing secret, which is not shown again."""
    lock_workspace(tenant.workspace)
    if endpoints(tenant).count() >= MAX_ENDPOINTS:
        message = _("A workspace can have %(limit)s endpoints in each mode. Delete one first.")
        raise Conflict(message % {"limit": MAX_ENDPOINTS})
    secret, now = new_secret(), times.now()
    endpoint = Endpoint.create(
        tenant,
        id=new_id("whe"),
        url=_checked_url(url),
        events=checked_patterns(events),
        description=description,
        encrypted_secret=encrypt(secret),
        created_at=now,
        updated_at=now,
    )
    list_in_commit_order([endpoint])
    audit(tenant, actor, "webhook.created", endpoint.id)
    return endpoint, secret


@transaction.atomic
def update_endpoint(
    tenant: Tenant, endpoint_id: str, changes: Mapping[str, Any], *, actor: Actor
) -> Endpoint:
    """`changes` holds any of `url`, `events`, `description` and `active`."""
    endpoint = find_endpoint(tenant, endpoint_id, lock=True)
    if "url" in changes and changes["url"] != endpoint.url:
        endpoint.url = _checked_url(changes["url"])
        endpoint.consecutive_failures, endpoint.failing_since = 0, None
    if "events" in changes:
        endpoint.events = checked_patterns(changes["events"])
    endpoint.description = changes.get("description", endpoint.description)
    if changes.get("active"):
        endpoint.active, endpoint.disabled_at = True, None
        endpoint.consecutive_failures, endpoint.failing_since = 0, None
    elif "active" in changes:
        stop_sending(endpoint)
    endpoint.updated_at = times.now()
    endpoint.save()
    audit(tenant, actor, "webhook.updated", endpoint.id, fields=sorted(changes))
    return endpoint


@transaction.atomic
def delete_endpoint(tenant: Tenant, endpoint_id: str, *, actor: Actor) -> None:
    endpoint = find_endpoint(tenant, endpoint_id, lock=True)
    stop_sending(endpoint)
    endpoint.deleted_at = times.now()
    endpoint.encrypted_secret = endpoint.encrypted_previous_secret = ""
    endpoint.save()
    audit(tenant, actor, "webhook.deleted", endpoint.id)


def stop_sending(endpoint: Endpoint) -> None:
    """Fail what waits for a locked endpoint, which the caller then saves."""
    endpoint.active = False
    Delivery.unscoped.filter(endpoint=endpoint, due_at__isnull=False).update(
        status=Delivery.Status.FAILED,
        due_at=None,
        finished_at=times.now(),
        last_error="The endpoint was paused or switched off before this was delivered.",
    )


def _checked_url(url: str) -> str:
    """Where it leads is checked at each connection, since a name can be pointed elsewhere at any time."""
    refusal = InvalidInput(_("Use a full address, such as https://example.com/webhooks."), field="url")
    try:
        parsed = httpx.URL(url)
        parsed.raw_host.decode().encode("idna")
        is_web = parsed.scheme in ("http", "https") and parsed.host and " " not in url
    except (httpx.InvalidURL, ValueError):
        raise refusal from None
    if not is_web or not (parsed.port is None or 0 < parsed.port <= LAST_PORT):
        raise refusal
    if parsed.userinfo:
        message = _("Leave the user name and password out. The signature shows that a request is ours.")
        raise InvalidInput(message, field="url")
    return url
