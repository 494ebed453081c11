from decimal import Decimal

from django.db import transaction

from plugipay.core.ids import new_id
from plugipay.workspaces.models import Membership, User, Workspace


@transaction.atomic
def create_workspace(*, name: str, owner: User, tax_rate: Decimal | None = None) -> Workspace:
    """PPN is switched on only when a rate is given."""
    workspace = Workspace(id=new_id("acc"), name=name, email=owner.email)
    if tax_rate:
        workspace.tax_enabled = True
        workspace.tax_rate = tax_rate
    workspace.save(force_insert=True)
    Membership.objects.create(workspace=workspace, user=owner, role=Membership.Role.OWNER)
    return workspace
