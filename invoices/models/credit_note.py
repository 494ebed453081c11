from django.db import models
from django.db.models import F, Q

from invoices.models.invoice import Invoice
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel

CREDIT_NOTE_PREFIX = "PLGP-CN"
CREDIT_NOTE_SERIES = "credit_note"


class CreditNote(TenantModel):
    """An amount taken off an issued invoice. It never changes."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="credit_notes")
    sequence = models.BigIntegerField()
    number = models.CharField(max_length=40)
    amount = models.BigIntegerField()
    contained_tax = models.BigIntegerField()
    currency = models.CharField(max_length=3)
    reason = models.CharField(max_length=255)
    # A `CreditNoteDocument`.
    snapshot = models.JSONField()
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "mode", "sequence"], name="credit_note_number_is_unique"
            ),
            models.CheckConstraint(
                condition=Q(amount__gt=0, contained_tax__range=(0, F("amount"))),
                name="credit_note_tax_is_contained",
            ),
        ]

    def __str__(self) -> str:
        return self.number
