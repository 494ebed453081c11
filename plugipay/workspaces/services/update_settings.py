from collections.abc import Mapping

from django.db import transaction

from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def update_settings(tenant: Tenant, changes: Mapping[str, object], *, actor: Actor) -> None:
    """Change the named `Workspace` fields, for both modes. Issued documents keep their snapshots."""
    if not changes:
        return
    workspace = tenant.workspace
    for name, value in changes.items():
        setattr(workspace, name, value)
    workspace.save(update_fields=list(changes))
    audit(tenant, actor, "settings.updated", workspace.pk, fields=sorted(changes))
