from invoices.models import Invoice
from plugipay.search.documents import number_matches
from plugipay.workspaces.tenancy import Tenant


def invoice_ids_numbered(tenant: Tenant, text: str) -> list[str]:
    return list(Invoice.within(tenant).filter(number_matches(text)).values_list("id", flat=True))
