from plugipay.workspaces.models import Workspace


def lock_workspace(workspace: Workspace) -> Workspace:
    """Until the transaction ends. Returns the workspace as it is now."""
    # Without `no_key`, PostgreSQL would hold up every insert that refers to the workspace.
    return Workspace.objects.select_for_update(no_key=True).get(pk=workspace.pk)
