"""The templates that the editor offers."""

from django.utils.translation import gettext as _

from plugipay.documents.models import Template
from plugipay.workspaces.tenancy import Tenant


def template_choices(tenant: Tenant, saved_id: str | None) -> list[tuple[str, str]]:
    """The default comes first. A draft's own template is offered even if it has since been deleted."""
    templates = list(Template.within(tenant).filter(kind=Template.Kind.INVOICE).order_by("name"))
    default = next((template.name for template in templates if template.is_default), None)
    choices = {"": _("Default (%(name)s)") % {"name": default} if default else _("Default")}
    choices |= {each.id: each.name for each in templates if not each.is_default or each.id == saved_id}
    if saved_id:
        choices.setdefault(saved_id, _("A deleted template (the default is used)"))
    return list(choices.items())
