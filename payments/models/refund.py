from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from invoices.models import Payment
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel

NUMBER_PREFIX = "PLGP-RFND"
NUMBER_SERIES = "refund"


class Refund(TenantModel):
    """Money going back. While pending it is reserved; only success is booked."""

    class Status(models.TextChoices):
        PENDING = "pending", pgettext_lazy("refund status", "Pending")
        SUCCEEDED = "succeeded", pgettext_lazy("refund status", "Refunded")
        FAILED = "failed", pgettext_lazy("refund status", "Failed")

    class Reason(models.TextChoices):
        REQUESTED_BY_CUSTOMER = "requested_by_customer", _("The customer asked for it")
        DUPLICATE = "duplicate", _("Paid twice")
        FRAUDULENT = "fraudulent", _("Fraud")
        OTHER = "other", _("Other")

    class Route(models.TextChoices):
        PROVIDER = "provider"
        # The merchant sent the money themselves.
        BY_HAND = "by_hand"
        # It happened at the provider without us: a chargeback, or a refund from its own dashboard.
        EXTERNAL = "external"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    payment = models.ForeignKey(Payment, models.PROTECT, related_name="refunds")
    status = models.CharField(max_length=10, choices=Status.choices)
    route = models.CharField(max_length=10, choices=Route.choices)
    reason = models.CharField(max_length=30, choices=Reason.choices)
    amount = models.BigIntegerField()
    currency = models.CharField(max_length=3)
    metadata = models.JSONField(default=dict)
    actor = models.CharField(max_length=300)
    provider_id = models.CharField(max_length=100, null=True)
    failure_code = models.CharField(max_length=100, null=True)
    failure_message = models.TextField(null=True)
    submitted_at = models.DateTimeField(null=True)
    check_at = models.DateTimeField(null=True, db_index=True)

    # Set on success.
    from_credit = models.BigIntegerField(default=0)
    # The part that went back when nothing of the payment was left. Only a provider can cause one.
    beyond_payment = models.BigIntegerField(default=0)
    contained_tax = models.BigIntegerField(default=0)
    sequence = models.BigIntegerField(null=True)
    number = models.CharField(max_length=40, null=True)
    # The refund receipt's document.
    snapshot = models.JSONField(null=True)
    refunded_at = models.DateTimeField(null=True)

    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode", "id"], name="refund_tenant")]
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode", "sequence"], name="refund_number_is_unique"),
            models.CheckConstraint(
                name="refund_parts_within_amount",
                condition=Q(
                    amount__gt=0, from_credit__gte=0, contained_tax__range=(0, F("amount") - F("from_credit"))
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.number or self.id

    @property
    def from_sale(self) -> int:
        return self.amount - self.from_credit - self.beyond_payment
