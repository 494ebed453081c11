"""`{% load dashboard_receivables %}`: reminders, on an invoice's page."""

from typing import Any

from django import template

from invoices.models import OUTSTANDING, Invoice, Status
from receivables.selectors import is_opted_out, next_reminder_on, reminder_schedule

register = template.Library()


@register.simple_tag
def invoice_reminders(invoice: Invoice) -> dict[str, Any] | None:
    """None for an invoice that can get no reminder."""
    if not (invoice.due_at and invoice.amount_due and invoice.status in (Status.DRAFT, *OUTSTANDING)):
        return None
    schedule = reminder_schedule(invoice.tenant)
    return {
        "are_on": schedule.enabled,
        "are_stopped": is_opted_out(invoice),
        "next_on": next_reminder_on(invoice, schedule),
    }
