"""Items that were billed lately, to offer while a line is typed."""

from itertools import islice

from invoices.models import Invoice, InvoiceLine, Status
from plugipay.workspaces.tenancy import Tenant

# Only this much is searched, so the work does not grow with a workspace's history.
RECENT_INVOICES = 500
LINES_PER_INVOICE = 40
MAX_SUGGESTIONS = 6
MAX_WORDS = 6


def past_items(tenant: Tenant, text: str, currency: str) -> dict[str, int]:
    """Descriptions that contain every word of `text`, latest first, each with its last unit price."""
    recent = Invoice.within(tenant).order_by("-sequence").values_list("id", "currency", "status")
    ids = [pk for pk, code, status in recent[:RECENT_INVOICES] if code == currency and status != Status.VOID]
    lines = InvoiceLine.unscoped.filter(invoice_id__in=ids, position__lt=LINES_PER_INVOICE)
    for word in text.split()[:MAX_WORDS]:
        lines = lines.filter(description__icontains=word)
    # Sorted here, since a join would let the database choose to read every invoice.
    age = {pk: index for index, pk in enumerate(ids)}
    found = lines.order_by().values_list("invoice_id", "position", "description", "unit_amount")
    items: dict[str, int] = {}
    for *_, description, price in sorted(found, key=lambda line: (age[line[0]], line[1])):
        items.setdefault(description, price)
    return dict(islice(items.items(), MAX_SUGGESTIONS))
