import json
from collections.abc import Mapping

from django.core.serializers.json import DjangoJSONEncoder

from plugipay.workspaces.models import AuditEntry, User, Workspace
from plugipay.workspaces.tenancy import Actor, Mode, Tenant


def audit(tenant: Tenant, actor: Actor | str, action: str, object_id: str, **details: object) -> None:
    audit_entry(tenant, actor, action, object_id, **details).save()


def audit_entry(
    tenant: Tenant, actor: Actor | str, action: str, object_id: str, **details: object
) -> AuditEntry:
    """Unsaved, for writing in bulk."""
    return AuditEntry.new(tenant, actor=str(actor), action=action, object_id=object_id, details=details)


def audit_settings(
    tenant: Tenant, actor: Actor, *, old: Mapping[str, object], new: Mapping[str, object]
) -> None:
    """Records nothing if nothing changed."""
    if changes := changed_values(old, new):
        audit(tenant, actor, "settings.updated", tenant.workspace.pk, fields=list(changes), changes=changes)


def changed_values(old: Mapping[str, object], new: Mapping[str, object]) -> dict[str, object]:
    """For an entry's `changes`: each of the new values that differs, beside its old one."""
    return {
        name: {"old": as_json(old.get(name)), "new": as_json(new[name])}
        for name in sorted(new)
        if new[name] != old.get(name)
    }


def as_json(value: object) -> object:
    return json.loads(json.dumps(value, cls=DjangoJSONEncoder))


def audit_access(
    workspace: Workspace, by: User | Actor, action: str, object_id: str, **details: object
) -> None:
    """Access is real in both modes, so it is recorded in the live one."""
    actor = Actor("user", by.email) if isinstance(by, User) else by
    audit(Tenant(workspace, Mode.LIVE), actor, action, object_id, **details)


def audit_person(
    workspace: Workspace, by: User | Actor, action: str, person: User, **details: object
) -> None:
    audit_access(workspace, by, action, f"user_{person.pk}", email=person.email, **details)
