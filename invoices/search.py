from django.db.models import QuerySet

from invoices.models import Invoice
from plugipay.documents.search import amount_matches, customer_matches, number_matches
from plugipay.workspaces.tenancy import Tenant


def search_invoices(tenant: Tenant, text: str) -> QuerySet[Invoice]:
    """By number, total or customer."""
    matches = number_matches(text) | amount_matches(text, "total") | customer_matches(tenant, text)
    return Invoice.within(tenant).filter(matches)


def invoice_ids_numbered(tenant: Tenant, text: str) -> list[str]:
    return list(Invoice.within(tenant).filter(number_matches(text)).values_list("id", flat=True))
