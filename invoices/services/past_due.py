from django.db import transaction
from django.db.models import QuerySet

from invoices.models import Invoice, Status
from invoices.services.lifecycle import save_change
from plugipay.core import times
from plugipay.core.outbox.sweeps import each_separately
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import SYSTEM


def mark_overdue_invoices() -> None:
    each_separately(_overdue(), mark_past_due)


@transaction.atomic
def mark_past_due(invoice_id: str) -> None:
    """Does nothing unless the invoice is, under its lock, still open and overdue."""
    if invoice := _overdue().select_for_update().filter(id=invoice_id).first():
        invoice.status = Status.PAST_DUE
        save_change(invoice, "past_due", EventType.INVOICE_PAST_DUE, SYSTEM)


def _overdue() -> QuerySet[Invoice]:
    return Invoice.unscoped.filter(status=Status.OPEN, due_at__lt=times.now(), amount_due__gt=0)
