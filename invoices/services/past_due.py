import logging

from django.db import transaction
from django.db.models import QuerySet

from invoices.models import Invoice, Status
from invoices.services.lifecycle import save_change
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import SYSTEM

logger = logging.getLogger(__name__)


def mark_overdue_invoices() -> None:
    """Across all workspaces. Each invoice is its own transaction, so one fault stops no other."""
    for invoice_id in list(_overdue().values_list("id", flat=True)):
        try:
            mark_past_due(invoice_id)
        except Exception:
            logger.exception("An invoice could not be marked past due")


@transaction.atomic
def mark_past_due(invoice_id: str) -> None:
    """Does nothing unless the invoice is, under its lock, still open and overdue."""
    if invoice := _overdue().select_for_update().filter(id=invoice_id).first():
        invoice.status = Status.PAST_DUE
        save_change(invoice, "past_due", EventType.INVOICE_PAST_DUE, SYSTEM)


def _overdue() -> QuerySet[Invoice]:
    return Invoice.unscoped.filter(status=Status.OPEN, due_at__lt=times.now(), amount_due__gt=0)
