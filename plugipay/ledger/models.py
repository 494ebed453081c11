from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel


class LedgerEntry(TenantModel):
    """One side of a transaction. Append only: a mistake is corrected by new rows."""

    class Direction(models.TextChoices):
        DEBIT = "debit"
        CREDIT = "credit"

    class Kind(models.TextChoices):
        INVOICE = "invoice", "Invoice issued"
        VOID = "void", "Invoice voided"
        CREDIT_NOTE = "credit_note", "Credit note"
        WRITE_OFF = "write_off", "Write-off"
        WRITE_OFF_REVERSAL = "write_off_reversal", "Write-off reversed"
        PAYMENT = "payment", "Payment"
        PAYMENT_REVERSAL = "payment_reversal", "Payment reversed"
        REFUND = "refund", "Refund"
        REFUND_REVERSAL = "refund_reversal", "Refund reversed"
        # Posted by another program, and none of the above.
        OTHER = "other", "Other"

    sequence = models.BigAutoField(primary_key=True)
    id = models.CharField(max_length=MAX_ID_LENGTH, unique=True)
    tx_id = models.CharField("transaction", max_length=MAX_ID_LENGTH)
    code = models.CharField(max_length=40)
    direction = models.CharField(max_length=6, choices=Direction.choices)
    amount = models.BigIntegerField()
    currency = models.CharField(max_length=3)
    source_type = models.CharField(max_length=30)
    source_id = models.CharField(max_length=MAX_ID_LENGTH)
    kind = models.CharField(max_length=30, choices=Kind.choices, default=Kind.OTHER)
    # The invoice's or refund's. A checkout session has none.
    source_number = models.CharField(max_length=255, null=True)
    # Ids and not foreign keys, since the ledger knows nothing of the apps that post to it.
    customer_id = models.CharField("customer", max_length=MAX_ID_LENGTH, null=True)
    invoice_id = models.CharField("invoice", max_length=MAX_ID_LENGTH, null=True)
    payment_id = models.CharField("payment", max_length=MAX_ID_LENGTH, null=True)
    credit_note_id = models.CharField("credit note", max_length=MAX_ID_LENGTH, null=True)
    credit_note_number = models.CharField(max_length=255, null=True)
    refund_id = models.CharField("refund", max_length=MAX_ID_LENGTH, null=True)
    # For people to read. Code goes by the kind and the references.
    memo = models.CharField(max_length=255)
    # When it happened, which for a payment recorded late is before the row was written.
    posted_at = models.DateTimeField()

    class Meta:
        verbose_name_plural = "ledger entries"
        indexes = [
            models.Index(fields=["workspace", "mode", "sequence"], name="ledger_tenant"),
            models.Index(fields=["workspace", "mode", "posted_at"], name="ledger_posted"),
            models.Index(fields=["workspace", "mode", "currency"], name="ledger_currency"),
            models.Index(fields=["source_id"], name="ledger_source"),
            models.Index(fields=["tx_id"], name="ledger_transaction"),
        ]
        constraints = [
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="ledger_no_zero_rows"),
            models.CheckConstraint(
                condition=models.Q(direction__in=["debit", "credit"]), name="ledger_direction_is_known"
            ),
        ]

    def __str__(self) -> str:
        return self.id

    @property
    def signed_amount(self) -> int:
        return self.amount if self.direction == self.Direction.DEBIT else -self.amount


class RunningTotal(TenantModel):
    """A part of one of the overview's figures, which is the sum of its parts.

    An action adds a row and changes none, so no two wait for each other. A sweep folds the rows together.
    """

    measure = models.CharField(max_length=15)
    currency = models.CharField(max_length=3)
    # See `running_totals.bucket_of`.
    bucket = models.BigIntegerField()
    amount = models.BigIntegerField()
    invoices = models.BigIntegerField()
    is_folded = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "bucket"], name="total_bucket"),
            models.Index(fields=["id"], condition=models.Q(is_folded=False), name="total_unfolded"),
        ]

    def __str__(self) -> str:
        return f"{self.measure} {self.amount} {self.currency}"
