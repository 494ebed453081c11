from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.workspaces.models import ApiKey, AuditEntry
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.services.keys import create_key
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def create_key_once(
    tenant: Tenant, submission_id: str, *, name: str, scopes: Sequence[str], actor: Actor
) -> tuple[ApiKey, str]:
    """One key for one filled-in form, however often the browser sends it."""
    lock_workspace(tenant.workspace)
    if AuditEntry.within(tenant).filter(object_id=submission_id).exists():
        raise Conflict(
            _(
                "That key was already created, and its secret cannot be shown again. "
                "If you did not copy it, revoke the key and create another."
            )
        )
    key, secret = create_key(tenant, name=name, scopes=scopes, actor=actor)
    audit(tenant, actor, "key.secret_shown", submission_id, key=key.id)
    return key, secret
