from datetime import datetime, timedelta

from django.db import transaction

from invoices.models import Invoice
from plugipay.core import times
from plugipay.core.db.notes import note
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.services.audit import audit_entry
from plugipay.workspaces.tenancy import Actor

VIEWED = "invoice.viewed"
SAME_VISIT = timedelta(hours=6)


def note_view(invoice: Invoice) -> None:
    """Record that the customer opened the hosted page. A reload costs one read, and takes no lock."""
    if not _is_noted(invoice.id, times.now()):
        invoice_view.take(invoice.id)


@note("invoices.view")
@transaction.atomic
def invoice_view(invoice_id: str, moment: datetime) -> None:
    invoice = Invoice.unscoped.select_for_update(no_key=True).filter(pk=invoice_id).first()
    if invoice and not _is_noted(invoice_id, moment):
        entry = audit_entry(invoice.tenant, Actor("customer"), VIEWED, invoice_id)
        entry.created_at = moment
        entry.save()


def _is_noted(invoice_id: str, moment: datetime) -> bool:
    """A send starts a new visit, since the merchant will want to know whether that one was opened."""
    entries = AuditEntry.unscoped.filter(object_id=invoice_id, action__in=[VIEWED, "invoice.sent"])
    last = entries.only("action", "created_at").order_by("id").last()
    return last is not None and last.action == VIEWED and last.created_at > moment - SAME_VISIT
