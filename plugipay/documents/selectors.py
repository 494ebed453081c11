from django.db.models import Q
from django.utils.translation import gettext as _

from plugipay.core.errors import NotFound
from plugipay.customers.models import Customer
from plugipay.documents.data import Letterhead, Merchant, Party
from plugipay.documents.models import Template
from plugipay.documents.template_config import Config, complete_config
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tenancy import Tenant


def require_template(tenant: Tenant, kind: str, template_id: str) -> None:
    if not Template.within(tenant).filter(id=template_id, kind=kind).exists():
        message = _("No %(kind)s template has the id %(id)s.") % {"kind": kind, "id": template_id}
        raise NotFound(message, field="templateId")


def effective_config(tenant: Tenant, kind: str, template_id: str | None = None) -> Config:
    """The chosen template's config; else, also if that was deleted, the default's; else the built-in one."""
    templates = Template.within(tenant).filter(Q(is_default=True) | Q(id=template_id or ""), kind=kind)
    config = templates.order_by("is_default").values_list("config", flat=True).first()
    return complete_config(kind, config or {})


def letterhead_for(workspace: Workspace, customer: Customer | None, config: Config) -> Letterhead:
    return Letterhead(
        merchant=Merchant(
            name=workspace.name,
            email=workspace.email,
            phone=workspace.phone,
            address=config.get("merchantAddress") or workspace.address,
            tax_id=config.get("merchantTaxId") or workspace.tax_id,
            logo=workspace.logo,
            accent_color=config["accentColor"] or workspace.accent_color,
            tagline=workspace.tagline,
        ),
        customer=Party.model_validate(customer, from_attributes=True) if customer else None,
        locale=(customer.locale if customer else None) or workspace.locale,
        time_zone=workspace.time_zone,
        tax_label=config.get("taxLabel") or workspace.tax_label,
        show_business_details=config["showBusinessDetails"],
        footer_text=config.get("footerText") or config.get("footerTagline"),
        terms_text=config.get("termsText"),
        thank_you_text=config.get("thankYouText") or config.get("successMessage"),
        cashier_label=config.get("cashierLabel"),
    )
