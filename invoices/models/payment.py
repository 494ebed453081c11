from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from invoices.models.invoice import Invoice
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel


class Payment(TenantModel):
    """Money that arrived, for an invoice or for a checkout session without one."""

    class Flag(models.TextChoices):
        EXCESS = "excess", _("Paid when nothing, or less, was due")
        MISMATCH = "mismatch", _("Not the amount or currency that was asked for")
        REVERSED = "reversed", _("Taken back by the provider")
        RETURNED = "returned", _("Refunded or charged back at the provider")

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="payments")
    session_id = models.CharField(max_length=MAX_ID_LENGTH, null=True, db_index=True)
    attempt_id = models.CharField(max_length=MAX_ID_LENGTH, null=True)
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="payments")
    amount = models.BigIntegerField()
    # The part that paid for nothing, and is held as the customer's credit.
    excess = models.BigIntegerField(default=0)
    # Only without an invoice, which would hold its own.
    contained_tax = models.BigIntegerField(default=0)
    amount_refunded = models.BigIntegerField(default=0)
    currency = models.CharField(max_length=3)
    adapter = models.CharField(max_length=20)
    method = models.CharField(max_length=30, null=True)
    provider_id = models.CharField(max_length=100, null=True)
    reference = models.CharField(max_length=255, null=True)
    # Why the merchant should look at it; cleared once they have.
    flag = models.CharField(max_length=10, choices=Flag.choices, null=True)
    paid_at = models.DateTimeField()
    reversed_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "id"], name="payment_order"),
            models.Index(fields=["workspace", "mode", "paid_at", "id"], name="payment_date"),
            models.Index(fields=["workspace", "mode", "provider_id", "adapter"], name="payment_at_provider"),
            models.Index(
                fields=["workspace", "mode"], condition=Q(flag__isnull=False), name="payment_flagged"
            ),
            models.Index(
                fields=["workspace", "mode", "id"],
                condition=Q(amount_refunded__gt=0),
                name="payment_refunded",
            ),
            models.Index(
                fields=["workspace", "mode", "id"],
                condition=Q(reversed_at__isnull=False),
                name="payment_reversed",
            ),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="payment_is_positive"),
            models.CheckConstraint(
                name="payment_parts_within_amount",
                condition=Q(excess__range=(0, F("amount")), amount_refunded__range=(0, F("amount"))),
            ),
            # One that a provider reverses and then reinstates is booked as a new payment.
            models.UniqueConstraint(
                fields=["workspace", "mode", "provider_id", "adapter"],
                condition=Q(reversed_at=None),
                name="provider_payment_stands_once",
            ),
        ]

    def __str__(self) -> str:
        return self.id

    @property
    def applied(self) -> int:
        """The part that stands as paid towards its invoice or session."""
        return 0 if self.reversed_at else self.amount - self.excess

    @property
    def credit_left(self) -> int:
        """Refunds come out of the excess first."""
        return 0 if self.reversed_at else max(0, self.excess - self.amount_refunded)

    @property
    def charge_id(self) -> str:
        return self.provider_id or self.session_id or self.id
