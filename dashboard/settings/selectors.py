from django.db.models import F

from payments.models import AdapterAccount
from plugipay.core.errors import NotFound
from plugipay.documents.models import Template
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.tenancy import Tenant

DOCUMENT_KINDS = ("invoice", "receipt")


def document_templates(tenant: Tenant) -> list[Template]:
    return list(Template.within(tenant).filter(kind__in=DOCUMENT_KINDS).order_by("-is_default", "name", "id"))


def document_template(tenant: Tenant, template_id: str) -> Template:
    template = Template.find(tenant, template_id)
    if template.kind not in DOCUMENT_KINDS:
        raise NotFound(template_id)
    return template


def api_keys(tenant: Tenant) -> list[ApiKey]:
    """Working keys first, newest first."""
    return list(ApiKey.within(tenant).order_by(F("revoked_at").desc(nulls_first=True), "-created_at"))


def adapter_accounts(tenant: Tenant) -> dict[str, AdapterAccount]:
    return {account.kind: account for account in AdapterAccount.within(tenant)}
