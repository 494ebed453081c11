from django.db import models

from invoices.models import Invoice
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.mail.models import Message
from plugipay.workspaces.models import TenantModel

# The `source_type` of a reminder's message, whose `source_id` is the invoice's.
MAIL_SOURCE = "reminder"


def default_days() -> list[int]:
    return [-3, 1, 7, 14]


class ReminderSchedule(TenantModel):
    enabled = models.BooleanField(default=False)
    # Counted from the due date, in order. Negative is before it.
    days = models.JSONField(default=default_days)
    # Only what the merchant changed, by locale, stage and part.
    wording = models.JSONField(default=dict)
    # A reminder dated before this never goes. It holds back a backlog, and keeps the sweep short.
    earliest_on = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "mode"], name="one_reminder_schedule")]

    def __str__(self) -> str:
        return f"{self.workspace_id} ({self.mode})"


class Reminder(TenantModel):
    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="reminders", db_index=False)
    day = models.SmallIntegerField("days after the due date")
    scheduled_on = models.DateField()
    amount_due = models.BigIntegerField()
    currency = models.CharField(max_length=3)
    message = models.OneToOneField(Message, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["invoice", "day"], name="reminder_goes_once"),
            models.CheckConstraint(condition=models.Q(amount_due__gt=0), name="reminder_asks_for_something"),
        ]

    def __str__(self) -> str:
        return self.id


class ReminderOptOut(TenantModel):
    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True, related_name="reminder_opt_out")
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.invoice_id
