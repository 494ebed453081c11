from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel


class AdapterAccount(TenantModel):
    """A connected provider. Its id is part of its callback URL."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    kind = models.CharField(max_length=20)
    encrypted_settings = models.TextField()
    enabled = models.BooleanField(default=True)
    configured_at = models.DateTimeField()
    # From the last connection test, if it failed.
    last_error_at = models.DateTimeField(null=True)
    last_error_code = models.CharField(max_length=100, null=True)
    # The codes of channels that the provider last refused as not activated.
    refused_channels = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode", "kind"], name="one_account_per_adapter")
        ]

    def __str__(self) -> str:
        return self.kind


class MethodChoices(TenantModel):
    """Which ways to pay a merchant offers, in what order, and through which adapter."""

    # Null offers every one that an adapter can take.
    enabled = models.JSONField(null=True)
    order = models.JSONField(default=list)
    adapters = models.JSONField(default=dict)

    class Meta:
        verbose_name_plural = "method choices"
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode"], name="one_set_of_method_choices")
        ]

    def __str__(self) -> str:
        return f"{self.workspace_id} {self.mode}"


class SavedMethod(TenantModel):
    """A card that a customer agreed to have charged later. The provider holds the card; this is its token."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="saved_methods")
    adapter = models.CharField(max_length=20)
    attempt_id = models.CharField(max_length=MAX_ID_LENGTH, unique=True)
    encrypted_token = models.TextField()
    brand = models.CharField(max_length=30, null=True)
    last4 = models.CharField(max_length=4, null=True)
    expires_at = models.DateTimeField(null=True)
    consented_at = models.DateTimeField()
    removed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.brand or ''} •••• {self.last4 or ''}".strip()


class Callback(TenantModel):
    """What a provider sent, stored before anything is made of it."""

    class Status(models.TextChoices):
        RECEIVED = "received"
        PROCESSED = "processed"
        FORGED = "forged"
        # Authentic, but about nothing that we started.
        UNMATCHED = "unmatched"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    adapter = models.CharField(max_length=20)
    # The headers and the body, which can hold a callback token or a card's token.
    encrypted_request = models.TextField()
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.RECEIVED)
    received_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["status", "received_at"], name="callback_age")]

    def __str__(self) -> str:
        return self.id


class SandboxOrder(models.Model):
    """The sandbox provider's own record of an attempt."""

    reference = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    state = models.CharField(max_length=10)

    def __str__(self) -> str:
        return self.reference
