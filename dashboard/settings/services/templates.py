from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.documents.models import Template
from plugipay.documents.services.templates import amend_default_template, create_template, update_template
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.tenancy import Actor, Mode, Tenant


@transaction.atomic
def amend_template(
    tenant: Tenant, template_id: str, *, name: str, changes: Mapping[str, Any], actor: Actor
) -> Template:
    """Change some of a template's config, and keep the rest."""
    config = Template.find(tenant, template_id, lock=True).config
    return update_template(tenant, template_id, name=name, config={**config, **changes}, actor=actor)


@transaction.atomic
def save_default_template(
    tenant: Tenant, kind: str, changes: Mapping[str, Any], *, name: str | None = None, actor: Actor
) -> Template:
    """The built-in default keeps, once it is saved, the name that the merchant knows it by."""
    if not name and not Template.within(tenant).filter(kind=kind, is_default=True).exists():
        name = _("Standard")
    template = amend_default_template(tenant, kind, changes, actor=actor)
    return update_template(tenant, template.id, name=name, actor=actor) if name else template


@transaction.atomic
def copy_template_to_live(tenant: Tenant, template_id: str, *, actor: Actor) -> Template:
    """A default stays one only if live mode has none: real invoices must not change unannounced."""
    lock_workspace(tenant.workspace)
    original = Template.find(tenant, template_id)
    if not tenant.is_test:
        raise Conflict(_("This template is already in live mode."))
    live = Tenant(tenant.workspace, Mode.LIVE)
    existing = list(Template.within(live).filter(kind=original.kind))
    for template in existing:
        if (template.name, template.config) == (original.name, original.config):
            return template
    return create_template(
        live,
        kind=original.kind,
        name=original.name,
        config=original.config,
        is_default=original.is_default and not any(template.is_default for template in existing),
        actor=actor,
    )
