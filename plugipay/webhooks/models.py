from django.db import models
from django.db.models import Q

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel

WAITING = Q(due_at__isnull=False)


class Event(TenantModel):
    """Something that happened, written in the transaction that caused it."""

    # Ids are random within a millisecond, so order comes from here.
    sequence = models.BigAutoField(primary_key=True)
    id = models.CharField(max_length=MAX_ID_LENGTH, unique=True)
    type = models.CharField(max_length=80)
    object_id = models.CharField(max_length=MAX_ID_LENGTH)
    object = models.JSONField()
    occurred_at = models.DateTimeField()
    # Made up on request, to try a receiver: nothing happened.
    is_simulated = models.BooleanField(default=False, db_default=False)

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "sequence"], name="event_tenant"),
            models.Index(fields=["workspace", "mode", "type", "sequence"], name="event_type"),
        ]

    def __str__(self) -> str:
        return self.id


class Endpoint(TenantModel):
    """An address that is sent a tenant's events."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    url = models.CharField(max_length=2000)
    description = models.CharField(max_length=255, null=True)
    events = models.JSONField()
    active = models.BooleanField(default=True)
    encrypted_secret = models.TextField()
    encrypted_previous_secret = models.TextField(blank=True)
    previous_secret_expires_at = models.DateTimeField(null=True)
    consecutive_failures = models.PositiveIntegerField(default=0)
    failing_since = models.DateTimeField(null=True)
    disabled_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()
    # The row outlives its deletion, so that a payment queueing a delivery at that moment still commits.
    deleted_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "webhook endpoint"
        indexes = [models.Index(fields=["workspace", "mode"], name="endpoint_tenant")]

    def __str__(self) -> str:
        return self.id

    @property
    def is_rotating(self) -> bool:
        return self.previous_secret_expires_at is not None and self.previous_secret_expires_at > times.now()


class Delivery(TenantModel):
    """One event on its way to one endpoint. While it is pending, it is its own outbox row."""

    class Status(models.TextChoices):
        PENDING = "pending"
        SUCCEEDED = "succeeded"
        FAILED = "failed"

    sequence = models.BigAutoField(primary_key=True)
    id = models.CharField(max_length=MAX_ID_LENGTH, unique=True)
    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="+", db_index=False)
    event = models.ForeignKey(Event, models.PROTECT, to_field="id", related_name="+", db_index=False)
    type = models.CharField(max_length=80)
    # Deliveries about one subject, such as an invoice, go out in order.
    subject = models.CharField(max_length=MAX_ID_LENGTH)
    body = models.TextField()
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.PENDING)
    attempts = models.PositiveIntegerField(default=0)
    retries_left = models.PositiveSmallIntegerField()
    # Also the lease: a claim moves this forward, so a dead worker's delivery falls due again.
    due_at = models.DateTimeField(null=True)
    last_attempt_at = models.DateTimeField(null=True)
    response_code = models.PositiveSmallIntegerField(null=True)
    last_error = models.TextField(blank=True)
    delivered_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "webhook delivery"
        verbose_name_plural = "webhook deliveries"
        indexes = [
            models.Index(fields=["workspace", "mode", "sequence"], name="delivery_tenant"),
            models.Index(fields=["endpoint", "sequence"], name="delivery_endpoint"),
            models.Index(fields=["due_at", "endpoint"], name="delivery_due", condition=WAITING),
            models.Index(fields=["endpoint", "due_at"], name="delivery_next", condition=WAITING),
            models.Index(fields=["subject", "endpoint", "sequence"], name="delivery_turn", condition=WAITING),
            models.Index(fields=["finished_at"], name="delivery_finished"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["event", "endpoint", "type"], name="delivery_once"),
            models.CheckConstraint(
                condition=(Q(status="pending") & WAITING) | (~Q(status="pending") & Q(due_at=None)),
                name="delivery_due_while_pending",
            ),
        ]

    def __str__(self) -> str:
        return self.id


class DeliveryAttempt(TenantModel):
    """One request, and the start of its answer. The request's body is the delivery's."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempt_log")
    url = models.CharField(max_length=2000)
    request_headers = models.JSONField()
    response_code = models.PositiveSmallIntegerField(null=True)
    response_body = models.TextField(blank=True)
    error = models.TextField(blank=True)
    duration_ms = models.PositiveIntegerField()
    attempted_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Attempt {self.pk}"
