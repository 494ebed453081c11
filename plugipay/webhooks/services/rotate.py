from datetime import timedelta

from django.db import transaction

from plugipay.core import times
from plugipay.core.encryption import encrypt
from plugipay.webhooks.models import Endpoint
from plugipay.webhooks.selectors import find_endpoint
from plugipay.webhooks.signing import new_secret
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

DEFAULT_OVERLAP_HOURS = 24
MAX_OVERLAP_HOURS = 7 * 24


@transaction.atomic
def rotate_secret(
    tenant: Tenant, endpoint_id: str, *, overlap_hours: int, actor: Actor
) -> tuple[Endpoint, str]:
    endpoint, secret = find_endpoint(tenant, endpoint_id, lock=True), new_secret()
    # In a second rotation, the receiver still depends on the secret from before the first.
    if not endpoint.is_rotating:
        endpoint.encrypted_previous_secret = endpoint.encrypted_secret
    endpoint.encrypted_secret = encrypt(secret)
    _end_overlap_in(endpoint, overlap_hours)
    audit(tenant, actor, "webhook.secret_rotated", endpoint.id, overlap_hours=overlap_hours)
    return endpoint, secret


@transaction.atomic
def finish_rotation(tenant: Tenant, endpoint_id: str, *, actor: Actor) -> Endpoint:
    endpoint = find_endpoint(tenant, endpoint_id, lock=True)
    if endpoint.is_rotating:
        _end_overlap_in(endpoint, 0)
        audit(tenant, actor, "webhook.rotation_finished", endpoint.id)
    return endpoint


def _end_overlap_in(endpoint: Endpoint, hours: int) -> None:
    endpoint.updated_at = times.now()
    endpoint.previous_secret_expires_at = endpoint.updated_at + timedelta(hours=hours) if hours else None
    if not hours:
        endpoint.encrypted_previous_secret = ""
    endpoint.save()
