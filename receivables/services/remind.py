from datetime import timedelta

from django.db import transaction

from invoices.selectors import invoice_document
from invoices.services.lifecycle import lock_invoice
from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.core.outbox.sweeps import each_separately
from plugipay.mail.services.queue import queue_message
from plugipay.workspaces.tenancy import SYSTEM, Tenant
from receivables.emails import reminder_email
from receivables.models import MAIL_SOURCE, Reminder, ReminderSchedule
from receivables.selectors import next_daytime, owed_reminders, reminder_schedule, today

# For this long, a reminder that was held back (by a transfer under review, say) can still go.
GRACE = timedelta(days=7)


def send_due_reminders() -> None:
    each_separately(ReminderSchedule.unscoped.filter(enabled=True), _sweep_schedule)


def _sweep_schedule(schedule_id: str) -> None:
    schedule = ReminderSchedule.unscoped.select_related("workspace").get(pk=schedule_id)
    tenant = schedule.tenant
    if next_daytime(tenant):
        return
    for day, invoices in owed_reminders(schedule):

        def remind_one(invoice_id: str, day: int = day) -> None:
            remind(tenant, invoice_id, day)

        each_separately(invoices, remind_one)

    # Only a sweep that left nothing behind lets old dates go, so downtime loses no reminder.
    earliest_on = today(tenant) - GRACE
    if schedule.earliest_on < earliest_on and not any(left.exists() for _, left in owed_reminders(schedule)):
        unchanged = ReminderSchedule.unscoped.filter(pk=schedule_id, earliest_on=schedule.earliest_on)
        unchanged.update(earliest_on=earliest_on)


@transaction.atomic
def remind(tenant: Tenant, invoice_id: str, day: int) -> None:
    """Does nothing unless, under the invoice's lock, this reminder is still the one to send."""
    invoice = lock_invoice(tenant, invoice_id)
    schedule = reminder_schedule(tenant)
    owed = dict(owed_reminders(schedule)).get(day)
    if owed is None or not schedule.enabled or next_daytime(tenant):
        return
    if not (invoice.due_at and invoice.customer.email and owed.filter(pk=invoice.pk).exists()):
        return
    document = invoice_document(invoice)
    message = queue_message(
        tenant,
        reminder_email(document, schedule.wording),
        to=invoice.customer.email,
        source_type=MAIL_SOURCE,
        source_id=invoice.id,
        actor=SYSTEM,
        attachment=document,
    )
    Reminder.create(
        tenant,
        id=new_id("rem"),
        invoice=invoice,
        day=day,
        scheduled_on=invoice.due_at.astimezone(tenant.workspace.zone).date() + timedelta(day),
        amount_due=invoice.amount_due,
        currency=invoice.currency,
        message=message,
        created_at=times.now(),
    )
