from typing import Annotated, Any, ClassVar

from pydantic import Field, StrictBool, StrictInt

from invoices.models import Invoice
from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import Locale, Text
from plugipay.api.inputs import Body
from plugipay.core import times
from plugipay.core.shapes import Shape
from receivables.emails import reminder_email, sample_invoice
from receivables.selectors import forecast, is_opted_out, next_reminder_on, reminder_schedule
from receivables.services.opt_out import set_invoice_reminders
from receivables.services.schedule import proposed_schedule, update_schedule
from receivables.wording import MAX_LENGTHS, Stage, complete

router = Router("Reminders", resource="invoice")


class Words(Body):
    subject: Annotated[str, Text(MAX_LENGTHS["subject"])] | None = None
    body: Annotated[str, Text(MAX_LENGTHS["body"])] | None = None


class ScheduleChanges(Body):
    read_only: ClassVar[frozenset[str]] = frozenset({"dueNow", "missed"})

    enabled: StrictBool | None = None
    days: list[StrictInt] | None = Field(None, description="From the due date. Negative is before it.")
    wording: dict[Locale, dict[Stage, Words]] | None = Field(
        None,
        description="By language and stage. It may use `{customer}`, `{merchant}`, `{number}`, `{amount}` "
        "and `{due_date}`. A null text goes back to the standard one.",
    )
    catch_up: StrictBool = Field(False, description="Also send one reminder to each `missed` invoice.")

    def changes(self) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True, include=set(ScheduleChanges.model_fields))


class PreviewRequest(ScheduleChanges):
    locale: Locale | None = Field(None, description="By default, the workspace's.")
    stage: Stage = "overdue"


class InvoiceReminderChanges(Body):
    read_only: ClassVar[frozenset[str]] = frozenset({"invoiceId", "nextOn", "reminders"})

    enabled: StrictBool


class Counts(Shape):
    dueNow: int
    """Reminders that go as soon as it is daytime, if the schedule is on."""
    missed: int
    """Invoices whose latest reminder date has passed, which get one only with `catchUp`."""


class ScheduleObject(Counts):
    enabled: bool
    days: list[int]
    wording: dict[str, dict[str, dict[str, str]]]


class PreviewObject(Counts):
    subject: str
    text: str
    html: str


class ReminderObject(Shape):
    id: str
    day: int
    scheduledOn: str
    amountDue: int
    to: str
    status: str
    """`queued`, `sent`, `kept`, `failed` or `withdrawn`."""
    sentAt: str | None


class InvoiceRemindersObject(Shape):
    invoiceId: str
    enabled: bool
    """False once this invoice is opted out."""
    nextOn: str | None
    reminders: list[ReminderObject]


@router.route("GET", "/reminders/settings")
def retrieve_schedule(call: Call) -> ScheduleObject:
    """Retrieve the reminder schedule."""
    schedule = proposed_schedule(call.tenant)
    counts = forecast(schedule)
    return {
        "enabled": schedule.enabled,
        "days": schedule.days,
        "wording": complete(schedule.wording),
        "dueNow": counts.due_now,
        "missed": counts.missed,
    }


@router.route("PATCH", "/reminders/settings")
def change_schedule(call: Call, body: ScheduleChanges) -> ScheduleObject:
    """Update the reminder schedule.

    Only the fields given change, and only for the key's mode. Turning it on, or changing its days, sends
    nothing for dates before today, unless `catchUp` is true.
    """
    update_schedule(call.tenant, **body.changes(), actor=call.actor)
    return retrieve_schedule(call)


@router.route("POST", "/reminders/preview")
def preview(call: Call, body: PreviewRequest) -> PreviewObject:
    """Preview changes to the reminder schedule.

    Saves nothing. Gives the email for a made-up invoice, and how many reminders would go.
    """
    schedule = proposed_schedule(call.tenant, **body.changes())
    sample = sample_invoice(call.tenant, body.locale or call.tenant.workspace.locale, body.stage)
    email, counts = reminder_email(sample, schedule.wording), forecast(schedule)
    return {
        "subject": email.subject,
        "text": email.text,
        "html": email.html,
        "dueNow": counts.due_now,
        "missed": counts.missed,
    }


@router.route("GET", "/invoices/{invoice_id}/reminders")
def retrieve_for_invoice(call: Call, invoice_id: str) -> InvoiceRemindersObject:
    """Retrieve an invoice's reminders."""
    invoice = Invoice.find(call.tenant, invoice_id)
    next_on = next_reminder_on(invoice, reminder_schedule(call.tenant))
    return {
        "invoiceId": invoice.id,
        "enabled": not is_opted_out(invoice),
        "nextOn": next_on.isoformat() if next_on else None,
        "reminders": [
            {
                "id": reminder.id,
                "day": reminder.day,
                "scheduledOn": reminder.scheduled_on.isoformat(),
                "amountDue": reminder.amount_due,
                "to": reminder.message.to,
                "status": reminder.message.status,
                "sentAt": times.iso_or_none(reminder.message.sent_at),
            }
            for reminder in invoice.reminders.select_related("message").order_by("day")
        ],
    }


@router.route("PATCH", "/invoices/{invoice_id}/reminders")
def change_for_invoice(call: Call, invoice_id: str, body: InvoiceReminderChanges) -> InvoiceRemindersObject:
    """Stop or resume an invoice's reminders."""
    set_invoice_reminders(call.tenant, invoice_id, enabled=body.enabled, actor=call.actor)
    return retrieve_for_invoice(call, invoice_id)
