from django.db import models
from django.db.models import Q
from django.utils.translation import pgettext_lazy

from invoices.models import Invoice
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel

SESSION_LINK_PREFIX = "paylink"


class SessionStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("checkout status", "Open")
    PENDING = "pending", pgettext_lazy("checkout status", "Awaiting payment")
    PENDING_REVIEW = "pending_review", pgettext_lazy("checkout status", "To review")
    # The last attempt failed. The customer may try again until the session expires.
    FAILED = "failed", pgettext_lazy("checkout status", "Failed")
    COMPLETED = "completed", pgettext_lazy("checkout status", "Paid")
    EXPIRED = "expired", pgettext_lazy("checkout status", "Expired")
    CANCELED = "canceled", pgettext_lazy("checkout status", "Canceled")


ACTIVE_SESSION = (
    SessionStatus.OPEN,
    SessionStatus.PENDING,
    SessionStatus.PENDING_REVIEW,
    SessionStatus.FAILED,
)


class CheckoutSession(TenantModel):
    """A request for one amount: a payment link, or what an invoice had due when its customer began to pay."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="checkout_sessions")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="checkout_sessions")
    status = models.CharField(max_length=15, choices=SessionStatus.choices)
    amount = models.BigIntegerField()
    currency = models.CharField(max_length=3)
    # Empty allows every method.
    methods = models.JSONField(default=list)
    line_items = models.JSONField(default=list)
    success_url = models.TextField(null=True)
    cancel_url = models.TextField(null=True)
    template_id = models.CharField(max_length=100, null=True)
    metadata = models.JSONField(default=dict)
    # If there is one, it opens the hosted page and the id does not.
    link_token = models.CharField(max_length=MAX_ID_LENGTH, null=True)
    payment_method = models.CharField(max_length=30, null=True)
    adapter = models.CharField(max_length=20, null=True)
    charge_id = models.CharField(max_length=100, null=True)
    expires_at = models.DateTimeField()
    completed_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "id"], name="session_tenant"),
            models.Index(fields=["status", "expires_at"], name="session_expiry"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="session_amount_is_positive"),
            models.UniqueConstraint(
                fields=["invoice"],
                condition=Q(status__in=ACTIVE_SESSION),
                name="one_active_session_per_invoice",
            ),
            models.UniqueConstraint(
                fields=["link_token"], condition=Q(link_token__isnull=False), name="session_link_is_unique"
            ),
        ]

    def __str__(self) -> str:
        return self.id

    @property
    def page_id(self) -> str:
        """What follows `/c/` in the link to the page where it is paid."""
        return self.invoice.page_id if self.invoice else self.link_token or self.id

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE_SESSION


class AttemptStatus(models.TextChoices):
    # Recorded, with no answer from the provider yet.
    STARTING = "starting"
    PENDING = "pending"
    # The customer says that they have made a manual transfer.
    CLAIMED = "claimed"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    EXPIRED = "expired"
    CANCELED = "canceled"


AWAITED_ATTEMPT = (AttemptStatus.STARTING, AttemptStatus.PENDING)
OPEN_ATTEMPT = (*AWAITED_ATTEMPT, AttemptStatus.CLAIMED)


class Attempt(TenantModel):
    """One try at paying a session by one method. Its id is our reference at the provider."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    session = models.ForeignKey(CheckoutSession, models.PROTECT, related_name="attempts")
    status = models.CharField(max_length=10, choices=AttemptStatus.choices)
    adapter = models.CharField(max_length=20)
    method = models.CharField(max_length=30)
    channel = models.CharField(max_length=30, blank=True)
    # The customer agreed to have this card saved.
    save_method = models.BooleanField(default=False)
    # The saved method that is being charged.
    token_id = models.CharField(max_length=100, null=True)
    provider_id = models.CharField(max_length=100, null=True, db_index=True)
    provider_data = models.JSONField(default=dict)
    instructions = models.JSONField(default=dict)
    failure_code = models.CharField(max_length=100, null=True)
    failure_message = models.TextField(null=True)
    # A private file's name in storage.
    proof = models.CharField(max_length=120, null=True)
    claimed_at = models.DateTimeField(null=True)
    # When it was last sent to the provider. Whoever sets this does the sending.
    submitted_at = models.DateTimeField(null=True)
    # When to ask the provider next; null once there is nothing more to learn.
    check_at = models.DateTimeField(null=True, db_index=True)
    chosen_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode", "status"], name="attempt_status")]
        constraints = [
            models.UniqueConstraint(
                fields=["session"],
                condition=Q(token_id__isnull=False, status__in=AWAITED_ATTEMPT),
                name="one_saved_charge_at_a_time",
            )
        ]

    def __str__(self) -> str:
        return self.id
