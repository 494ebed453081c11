"""A reminder's mail can wait for hours, so each attempt first checks that it is still true."""

from datetime import timedelta

from invoices.selectors import invoice_document
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from receivables.emails import reminder_email
from receivables.models import MAIL_SOURCE, Reminder
from receivables.selectors import next_daytime, remindable, reminder_schedule, today


def recheck_reminder(message: Message) -> Hold | None:
    if message.source_type != MAIL_SOURCE:
        return None
    tenant = message.tenant
    reminder, schedule = Reminder.within(tenant).get(message=message), reminder_schedule(tenant)
    invoice = remindable(tenant).filter(pk=reminder.invoice_id).first()
    if invoice is None or not schedule.enabled or invoice.reminders.filter(day__gt=reminder.day).exists():
        return Hold()
    if until := next_daytime(tenant):
        return Hold(until)
    # A later one's date has come, and the sweep is about to send that.
    due_on = reminder.scheduled_on - timedelta(reminder.day)
    made_on = reminder.created_at.astimezone(tenant.workspace.zone).date()
    later_dates = (due_on + timedelta(day) for day in schedule.days)
    if any(made_on < on <= today(tenant) and on >= schedule.earliest_on for on in later_dates):
        return Hold()

    document = invoice_document(invoice)
    attachment = document.model_dump(mode="json")
    if attachment != message.attachment:
        message.subject, message.text, message.html = reminder_email(document, schedule.wording)
        message.attachment, reminder.amount_due = attachment, invoice.amount_due
        message.save(update_fields=["subject", "text", "html", "attachment"])
        reminder.save(update_fields=["amount_due"])
    return None
