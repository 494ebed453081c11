from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.tenancy import Actor, Tenant


def audit(tenant: Tenant, actor: Actor | str, action: str, object_id: str, **details: object) -> None:
    AuditEntry.create(tenant, actor=str(actor), action=action, object_id=object_id, details=details)
