from plugipay.core.bulk import insert_all
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.tenancy import Actor, Tenant


def audit(tenant: Tenant, actor: Actor | str, action: str, object_id: str, **details: object) -> None:
    insert_all([audit_entry(tenant, actor, action, object_id, **details)])


def audit_entry(
    tenant: Tenant, actor: Actor | str, action: str, object_id: str, **details: object
) -> AuditEntry:
    """Unsaved, for writing in bulk."""
    return AuditEntry.new(tenant, actor=str(actor), action=action, object_id=object_id, details=details)
