from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.search.spans import DateIndex, Span
from plugipay.workspaces.models import TenantModel

NUMBER_PREFIX = "PLGP-RCPT"
NUMBER_SERIES = "receipt"


class Receipt(TenantModel):
    """Proof of payment. Only its last send, and whether it is void, ever change."""

    class SourceType(models.TextChoices):
        INVOICE = "invoice"
        CHECKOUT_SESSION = "checkout_session"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    sequence = models.BigIntegerField()
    number = models.CharField(max_length=40)
    source_type = models.CharField(max_length=20, choices=SourceType.choices)
    source_id = models.CharField(max_length=MAX_ID_LENGTH, db_index=True)
    source_status = models.CharField(max_length=20)
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="receipts", db_index=False)
    amount = models.BigIntegerField()
    tax_amount = models.BigIntegerField()
    # What the tax came to. With no tax, and on a receipt from 0.1.0, the workspace's rate at issue.
    tax_rate = models.DecimalField(max_digits=7, decimal_places=6)
    currency = models.CharField(max_length=3)
    method = models.CharField(max_length=30, null=True)
    adapter = models.CharField(max_length=20, null=True)
    # A `ReceiptDocument`.
    snapshot = models.JSONField()
    issued_at = models.DateTimeField()
    voided_at = models.DateTimeField(null=True)
    emailed_at = models.DateTimeField(null=True)
    emailed_to = models.EmailField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["customer", "sequence"], name="receipt_customer"),
            models.Index(fields=["workspace", "mode", "amount", "sequence"], name="receipt_amount"),
            models.Index(
                fields=["workspace", "mode", "sequence"],
                condition=models.Q(voided_at__isnull=False),
                name="receipt_void",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "mode", "sequence"], name="receipt_number_is_unique"
            ),
            models.UniqueConstraint(
                fields=["source_type", "source_id"],
                condition=models.Q(voided_at=None),
                name="one_live_receipt_per_source",
            ),
            models.CheckConstraint(
                condition=models.Q(tax_amount__gte=0, tax_amount__lte=models.F("amount")),
                name="receipt_tax_is_contained",
            ),
        ]

    def __str__(self) -> str:
        return self.number


class ReceiptSpan(Span):
    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "mode", "last_sequence"], name="receipt_span_is_unique"
            )
        ]


RECEIPT_DATES = DateIndex(Receipt, "issued_at", ReceiptSpan)
