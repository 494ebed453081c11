from typing import ClassVar, Self

from django.db import models

from plugipay.core.errors import NotFound
from plugipay.workspaces.models.workspace import Workspace
from plugipay.workspaces.tenancy import Mode, Tenant


class TenantModel(models.Model):
    """A row that belongs to one workspace and mode.

    There is no `objects`: a query starts from `within(tenant)`, or says `unscoped` in so many words.
    """

    workspace = models.ForeignKey(Workspace, models.PROTECT, related_name="+", db_index=False)
    mode = models.CharField(max_length=4, choices=Mode.choices)

    unscoped: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @property
    def tenant(self) -> Tenant:
        return Tenant(self.workspace, self.mode)

    @property
    def is_test(self) -> bool:
        return self.mode == Mode.TEST

    @classmethod
    def within(cls, tenant: Tenant) -> models.QuerySet[Self]:
        return cls.unscoped.filter(workspace_id=tenant.workspace.pk, mode=tenant.mode)

    @classmethod
    def new(cls, tenant: Tenant, **fields: object) -> Self:
        """An unsaved row of this tenant."""
        return cls(workspace=tenant.workspace, mode=tenant.mode, **fields)

    @classmethod
    def create(cls, tenant: Tenant, **fields: object) -> Self:
        row = cls.new(tenant, **fields)
        row.save(force_insert=True)
        return row

    @classmethod
    def find(cls, tenant: Tenant, object_id: str, *, lock: bool = False, field: str | None = None) -> Self:
        """The tenant's row with this public id. `field` names the input that gave the id."""
        rows = cls.within(tenant).filter(id=object_id)
        # `no_key` spares the commit of a row that points here from waiting, which could deadlock.
        row = next(iter(rows.select_for_update(no_key=True) if lock else rows), None)
        if row is None:
            raise NotFound(f"No {cls._meta.verbose_name} has the id {object_id}.", field=field)
        row.workspace = tenant.workspace
        return row
