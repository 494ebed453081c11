from datetime import timedelta

from django.db import transaction

from invoices.models import Invoice
from invoices.services.lifecycle import lock_invoice
from plugipay.core import times
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor

VIEWED = "invoice.viewed"
SAME_VISIT = timedelta(hours=6)


def note_view(invoice: Invoice) -> None:
    """Record that the customer opened the hosted page. A reload costs one read, and takes no lock."""
    if _is_noted(invoice):
        return
    with transaction.atomic():
        lock_invoice(invoice.tenant, invoice.id)
        if not _is_noted(invoice):
            audit(invoice.tenant, Actor("customer"), VIEWED, invoice.id)


def _is_noted(invoice: Invoice) -> bool:
    """A send starts a new visit, since the merchant will want to know whether that one was opened."""
    entries = AuditEntry.within(invoice.tenant).filter(
        object_id=invoice.id, action__in=[VIEWED, "invoice.sent"], created_at__gt=times.now() - SAME_VISIT
    )
    return entries.order_by("-id").values_list("action", flat=True).first() == VIEWED
