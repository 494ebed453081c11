from typing import Any, ClassVar, Self

from django.db import models
from django.db.models.fields.related_descriptors import ForwardManyToOneDescriptor

from plugipay.core.errors import NotFound
from plugipay.workspaces.models.mode import Mode
from plugipay.workspaces.models.tenant import Tenant
from plugipay.workspaces.models.workspace import Workspace


class _WorkspaceInMode(ForwardManyToOneDescriptor):
    def __get__(self, instance: Any, cls: Any = None) -> Any:
        found: Any = super().__get__(instance, cls)
        return found.in_mode(instance.mode) if instance is not None and found.test_settings else found


class _WorkspaceKey(models.ForeignKey):
    """Gives the workspace with the settings of the row's own mode."""

    forward_related_accessor_class = _WorkspaceInMode

    def deconstruct(self) -> Any:
        # To the database, and so to migrations, it is a plain foreign key.
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.ForeignKey", args, kwargs


class TenantModel(models.Model):
    """A row that belongs to one workspace and mode.

    There is no `objects`: a query starts from `within(tenant)`, or says `unscoped` in so many words.
    """

    workspace = _WorkspaceKey(Workspace, models.PROTECT, related_name="+", db_index=False)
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
    def all_of(cls, tenant: Tenant) -> list[Self]:
        return list(cls.within(tenant))

    @classmethod
    def new(cls, tenant: Tenant, **fields: object) -> Self:
        """An unsaved row of this tenant."""
        return cls(workspace=tenant.workspace, mode=tenant.mode, **fields)

    @classmethod
    def create(cls, tenant: Tenant, **fields: object) -> Self:
        return cls.unscoped.create(workspace=tenant.workspace, mode=tenant.mode, **fields)

    @classmethod
    def find(cls, tenant: Tenant, object_id: str, *, lock: bool = False, field: str | None = None) -> Self:
        """The tenant's row with this public id. `field` names the input that gave the id."""
        rows = cls.within(tenant).filter(models.Q(id=object_id))
        # `no_key` spares the commit of a row that points here from waiting, which could deadlock.
        row = next(iter(rows.select_for_update(no_key=True) if lock else rows), None)
        if row is None:
            raise NotFound(f"No {cls._meta.verbose_name} has the id {object_id}.", field=field)
        row.workspace = tenant.workspace
        return row
