from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet

from invoices.models import Invoice
from invoices.services.lifecycle import lock_invoice
from plugipay.core import times
from plugipay.core.precompiled import precompiled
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
    since = times.now() - SAME_VISIT
    return any(last.action == VIEWED and last.created_at > since for last in _last_view_or_send(invoice.id))


@precompiled
def _last_view_or_send(invoice_id: str) -> QuerySet[AuditEntry]:
    entries = AuditEntry.unscoped.filter(object_id=invoice_id, action__in=[VIEWED, "invoice.sent"])
    return entries.only("action", "created_at").order_by("-id")[:1]
