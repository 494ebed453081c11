from collections.abc import Mapping
from typing import Any

from django.db import transaction

from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.documents.models import Template
from plugipay.documents.template_config import complete_config
from plugipay.workspaces.services.audit import audit, changed_values
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Actor, Tenant

COPY_SUFFIX = " (copy)"
MAX_NAME_LENGTH = 100


@transaction.atomic
def create_template(
    tenant: Tenant, *, kind: str, name: str, config: Mapping[str, Any], is_default: bool = False, actor: Actor
) -> Template:
    now = times.now()
    template = Template.create(
        tenant,
        id=new_id("tpl"),
        kind=kind,
        name=name,
        config=complete_config(kind, config),
        created_at=now,
        updated_at=now,
    )
    changes = changed_values(complete_config(kind, {}), template.config)
    audit(tenant, actor, "template.created", template.id, changes=changes)
    return make_default_template(tenant, template.id, actor=actor) if is_default else template


@transaction.atomic
def update_template(
    tenant: Tenant,
    template_id: str,
    *,
    name: str | None = None,
    config: Mapping[str, Any] | None = None,
    actor: Actor,
) -> Template:
    """A given config replaces the whole of the old one."""
    template = Template.find(tenant, template_id, lock=True)
    old = {"name": template.name, **template.config}
    template.name = name or template.name
    if config is not None:
        template.config = complete_config(template.kind, config)
    template.updated_at = times.now()
    template.save()
    changes = changed_values(old, {"name": template.name, **template.config})
    audit(tenant, actor, "template.updated", template.id, changes=changes)
    return template


@transaction.atomic
def amend_default_template(
    tenant: Tenant, kind: str, changes: Mapping[str, Any], *, actor: Actor
) -> Template:
    """Change some fields of the default template, making one if there is none."""
    _lock_defaults(tenant)
    default = Template.within(tenant).select_for_update().filter(kind=kind, is_default=True).first()
    if default is None:
        return create_template(
            tenant, kind=kind, name="Default", config=changes, is_default=True, actor=actor
        )
    return update_template(tenant, default.id, config={**default.config, **changes}, actor=actor)


@transaction.atomic
def make_default_template(tenant: Tenant, template_id: str, *, actor: Actor) -> Template:
    _lock_defaults(tenant)
    template = Template.find(tenant, template_id, lock=True)
    Template.within(tenant).filter(kind=template.kind, is_default=True).update(is_default=False)
    template.is_default = True
    template.updated_at = times.now()
    template.save()
    audit(tenant, actor, "template.made_default", template.id)
    return template


def duplicate_template(
    tenant: Tenant, template_id: str, *, name: str | None = None, actor: Actor
) -> Template:
    original = Template.find(tenant, template_id)
    name = name or original.name[: MAX_NAME_LENGTH - len(COPY_SUFFIX)] + COPY_SUFFIX
    return create_template(tenant, kind=original.kind, name=name, config=original.config, actor=actor)


@transaction.atomic
def delete_template(tenant: Tenant, template_id: str, *, actor: Actor) -> None:
    """Issued documents keep their copy of it, and drafts fall back to the default."""
    Template.find(tenant, template_id, lock=True).delete()
    audit(tenant, actor, "template.deleted", template_id)


def _lock_defaults(tenant: Tenant) -> None:
    """There may be no default row to lock yet, so the workspace's row stands in."""
    lock_workspace(tenant.workspace)
