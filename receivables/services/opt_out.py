from django.db import transaction

from invoices.models import Invoice
from invoices.services.lifecycle import lock_invoice
from plugipay.core import times
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant
from receivables.models import ReminderOptOut
from receivables.selectors import is_opted_out


@transaction.atomic
def set_invoice_reminders(tenant: Tenant, invoice_id: str, *, enabled: bool, actor: Actor) -> Invoice:
    invoice = lock_invoice(tenant, invoice_id)
    if enabled != is_opted_out(invoice):
        return invoice
    if enabled:
        ReminderOptOut.within(tenant).filter(invoice=invoice).delete()
    else:
        ReminderOptOut.create(tenant, invoice=invoice, created_at=times.now())
    audit(tenant, actor, "reminder.resumed" if enabled else "reminder.stopped", invoice.id)
    return invoice
