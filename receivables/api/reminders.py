from typing import Annotated, Any, ClassVar

from pydantic import Field, StrictBool, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.models import Invoice
from plugipay.api.fields import Locale, Text
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core import times
from plugipay.core.shapes import Shape
from plugipay.workspaces.tenancy import Tenant
from receivables.emails import reminder_email, sample_invoice
from receivables.selectors import forecast, is_opted_out, next_reminder_on, reminder_schedule
from receivables.services.opt_out import set_invoice_reminders
from receivables.services.schedule import proposed_schedule, update_schedule
from receivables.wording import MAX_LENGTHS, Stage, complete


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


class ReminderViewSet(ApiViewSet):
    tag = "Reminders"
    resources = ("invoice",)

    @action(detail=False, url_path="settings")
    @operation(ScheduleObject)
    def retrieve_schedule(self, request: ApiRequest) -> Response:
        """Retrieve the reminder schedule."""
        return Response(_schedule_object(request.tenant))

    @retrieve_schedule.mapping.patch
    @operation(ScheduleObject)
    def change_schedule(self, request: ApiRequest, body: ScheduleChanges) -> Response:
        """Update the reminder schedule.

        Only the fields given change, and only for the key's mode. Turning it on, or changing its days, sends
        nothing for dates before today, unless `catchUp` is true.
        """
        update_schedule(request.tenant, **body.changes(), actor=request.actor)
        return Response(_schedule_object(request.tenant))

    @action(detail=False, methods=["post"])
    @operation(PreviewObject)
    def preview(self, request: ApiRequest, body: PreviewRequest) -> Response:
        """Preview changes to the reminder schedule.

        Saves nothing. Gives the email for a made-up invoice, and how many reminders would go.
        """
        schedule = proposed_schedule(request.tenant, **body.changes())
        sample = sample_invoice(request.tenant, body.locale or request.tenant.workspace.locale, body.stage)
        email, counts = reminder_email(sample, schedule.wording), forecast(schedule)
        return Response(
            PreviewObject(
                subject=email.subject,
                text=email.text,
                html=email.html,
                dueNow=counts.due_now,
                missed=counts.missed,
            )
        )


class InvoiceReminderViewSet(ApiViewSet):
    tag = "Reminders"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @action(detail=True, url_path="reminders")
    @operation(InvoiceRemindersObject)
    def retrieve_for_invoice(self, request: ApiRequest, invoice_id: str) -> Response:
        """Retrieve an invoice's reminders."""
        return Response(_reminders_object(request.tenant, invoice_id))

    @retrieve_for_invoice.mapping.patch
    @operation(InvoiceRemindersObject)
    def change_for_invoice(
        self, request: ApiRequest, invoice_id: str, body: InvoiceReminderChanges
    ) -> Response:
        """Stop or resume an invoice's reminders."""
        set_invoice_reminders(request.tenant, invoice_id, enabled=body.enabled, actor=request.actor)
        return Response(_reminders_object(request.tenant, invoice_id))


def _schedule_object(tenant: Tenant) -> ScheduleObject:
    schedule = proposed_schedule(tenant)
    counts = forecast(schedule)
    return {
        "enabled": schedule.enabled,
        "days": schedule.days,
        "wording": complete(schedule.wording),
        "dueNow": counts.due_now,
        "missed": counts.missed,
    }


def _reminders_object(tenant: Tenant, invoice_id: str) -> InvoiceRemindersObject:
    invoice = Invoice.find(tenant, invoice_id)
    next_on = next_reminder_on(invoice, reminder_schedule(tenant))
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
