import hashlib
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.db.notes import note
from plugipay.core.encryption import encrypt
from plugipay.core.errors import InvalidInput
from plugipay.core.ids import new_id
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.scopes import ALL, SCOPES
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

# Noting every use would turn each read into a write.
LAST_USE_PRECISION = timedelta(minutes=1)


def secret_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def create_key(
    tenant: Tenant, *, name: str, scopes: Sequence[str] = (ALL,), actor: Actor
) -> tuple[ApiKey, str]:
    """The new key and its secret, which is never shown again."""
    if not scopes or set(scopes) - {ALL, *SCOPES}:
        raise InvalidInput(_("Choose at least one scope, from those listed."), field="scopes")
    secret = f"sk_{tenant.mode}_{secrets.token_hex(24)}"
    key = ApiKey.create(
        tenant,
        id=new_id(f"pk_{tenant.mode}"),
        name=name,
        scopes=list(scopes),
        secret_digest=secret_digest(secret),
        encrypted_secret=encrypt(secret),
    )
    audit(tenant, actor, "key.created", key.id, scopes=key.scopes)
    return key, secret


@transaction.atomic
def revoke_key(tenant: Tenant, key_id: str, *, actor: Actor) -> ApiKey:
    key = ApiKey.find(tenant, key_id, lock=True)
    if key.revoked_at is None:
        key.revoked_at = times.now()
        key.save(update_fields=["revoked_at"])
        audit(tenant, actor, "key.revoked", key.id)
    return key


def note_key_use(key: ApiKey) -> None:
    if key.last_used_at is None or times.now() - key.last_used_at > LAST_USE_PRECISION:
        key_use.take(key.pk)


@note("keys.use")
def key_use(key_id: str, moment: datetime) -> None:
    ApiKey.unscoped.filter(pk=key_id).exclude(last_used_at__gte=moment).update(last_used_at=moment)
