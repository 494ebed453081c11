from collections.abc import Mapping

from django.db import transaction

from plugipay.workspaces.models import Workspace
from plugipay.workspaces.services.audit import as_json, audit_settings
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Actor, Mode, Tenant


@transaction.atomic
def update_settings(tenant: Tenant, changes: Mapping[str, object], *, actor: Actor) -> None:
    """Change the named `Workspace` fields. Issued documents keep their snapshots.

    A test key changes them for test mode alone. Anyone else changes them for both modes, which also
    replaces what a test key set.
    """
    if not changes:
        return
    workspace = lock_workspace(tenant.workspace)
    before = {mode: _values(workspace.in_mode(mode), changes) for mode in Mode}
    overrides = {name: value for name, value in workspace.test_settings.items() if name not in changes}
    if tenant.is_test and actor.kind == "key":
        shared = {}
        overrides |= {
            name: as_json(value) for name, value in changes.items() if value != before[Mode.LIVE][name]
        }
    else:
        shared = dict(changes)
    saved = {**shared, "test_settings": overrides}
    for copy in (workspace, tenant.workspace.shared):
        for name, value in saved.items():
            setattr(copy, name, value)
    workspace.save(update_fields=list(saved))
    tenant.follow_settings()

    # Test mode's trail repeats a shared change only if it was made there, or undid a test key's.
    concerns_test_mode = tenant.is_test or before[Mode.TEST] != before[Mode.LIVE]
    for mode in Mode if concerns_test_mode else [Mode.LIVE]:
        each = Tenant(workspace, mode)
        audit_settings(each, actor, old=before[mode], new=_values(each.workspace, changes))


def _values(workspace: Workspace, names: Mapping[str, object]) -> dict[str, object]:
    return {name: getattr(workspace, name) for name in names}
