from django.db.models import Q

from invoices.models import Invoice
from plugipay.documents.search import NOTHING, amount_readings, customer_matches, number_matches
from plugipay.workspaces.tenancy import Tenant


def invoice_matches(tenant: Tenant, text: str) -> list[Q]:
    """The ways in which an invoice can match, at least one: by number, total or customer."""
    ways = [number_matches(text), *amount_readings(text, "total"), customer_matches(tenant, text)]
    return [way for way in ways if way != NOTHING] or [NOTHING]


def invoice_ids_numbered(tenant: Tenant, text: str) -> list[str]:
    return list(Invoice.within(tenant).filter(number_matches(text)).values_list("id", flat=True))
