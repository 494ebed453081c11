from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from invoices.models import Invoice
from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel
from subscriptions.periods import Schedule


def default_portal_features() -> dict[str, bool]:
    return {
        "selfServeCancel": True,
        "selfServePause": False,
        "selfServeUpgrade": False,
        "selfServeDowngrade": False,
        "updatePaymentMethod": True,
    }


class Plan(TenantModel):
    class Interval(models.TextChoices):
        DAY = "day"
        WEEK = "week"
        MONTH = "month"
        YEAR = "year"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    name = models.CharField(max_length=150)
    description = models.TextField(null=True)
    interval = models.CharField(max_length=5, choices=Interval.choices)
    interval_count = models.PositiveSmallIntegerField(default=1)
    trial_days = models.PositiveSmallIntegerField(default=0)
    portal_features = models.JSONField(default=default_portal_features)
    metadata = models.JSONField(default=dict)
    # An archived plan takes no new subscribers, and goes on billing those it has.
    archived_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode", "id"], name="plan_tenant")]
        constraints = [models.CheckConstraint(condition=Q(interval_count__gte=1), name="plan_has_a_period")]

    def __str__(self) -> str:
        return self.name


class Price(TenantModel):
    """A flat amount for each period. Only `active` ever changes."""

    class TaxMode(models.TextChoices):
        INCLUSIVE = "inclusive", _("The price includes tax")
        EXCLUSIVE = "exclusive", _("Tax is added on top")

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="prices")
    # Ids are random within a millisecond, and a plan lists its prices in the order given.
    position = models.PositiveIntegerField()
    currency = models.CharField(max_length=3)
    unit_amount = models.BigIntegerField()
    tax_mode = models.CharField(max_length=10, choices=TaxMode.choices)
    active = models.BooleanField(default=True)
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["position"]
        constraints = [models.CheckConstraint(condition=Q(unit_amount__gte=0), name="price_is_not_negative")]

    def __str__(self) -> str:
        return self.id


class Status(models.TextChoices):
    # Its start is still ahead, or its first invoice is not yet paid.
    INCOMPLETE = "incomplete", pgettext_lazy("subscription status", "Not started")
    TRIALING = "trialing", pgettext_lazy("subscription status", "On trial")
    ACTIVE = "active", pgettext_lazy("subscription status", "Active")
    PAST_DUE = "past_due", pgettext_lazy("subscription status", "Past due")
    PAUSED = "paused", pgettext_lazy("subscription status", "Paused")
    CANCELED = "canceled", pgettext_lazy("subscription status", "Canceled")


class Subscription(TenantModel):
    """Its times are on its own `clock`, which in test mode can run ahead; only `next_run_at` is real."""

    class CollectionMethod(models.TextChoices):
        CHARGE = "charge_automatically", _("Charge their saved card")
        SEND = "send_invoice", _("Email each invoice")

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="subscriptions")
    price = models.ForeignKey(Price, models.PROTECT, related_name="subscriptions")
    status = models.CharField(max_length=10, choices=Status.choices)
    collection_method = models.CharField(max_length=20, choices=CollectionMethod.choices)
    # Without one, the customer's default is charged.
    default_payment_token_id = models.CharField(max_length=100, null=True)
    metadata = models.JSONField(default=dict)

    anchor = models.DateTimeField()
    # The workspace's at the start. Changing that later must not move a period that is already billed.
    time_zone = models.CharField(max_length=64)
    # Counted from the anchor.
    next_period = models.PositiveIntegerField(default=0)
    current_period_start = models.DateTimeField()
    current_period_end = models.DateTimeField()
    # Pauses lengthen the current period by days that were not paid for.
    paused_days = models.PositiveIntegerField(default=0)
    has_billed = models.BooleanField(default=False)
    has_begun = models.BooleanField(default=False)
    trial_end = models.DateTimeField(null=True)
    initial_discount = models.BigIntegerField(default=0)
    # Owed for price changes, or below zero owed back. It is in the terms of the price's tax mode.
    proration = models.BigIntegerField(default=0)

    paused_at = models.DateTimeField(null=True)
    resume_at = models.DateTimeField(null=True)
    cancel_at = models.DateTimeField(null=True)
    canceled_at = models.DateTimeField(null=True)
    canceled_reason = models.CharField(max_length=20, null=True)

    clock_offset = models.DurationField(default=timedelta)
    # The test clock jumped to here. Whatever fell due on the way is treated as having run on time.
    skipped_until = models.DateTimeField(null=True)
    next_run_at = models.DateTimeField(null=True, db_index=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "id"], name="subscription_tenant"),
            models.Index(fields=["workspace", "mode", "status", "price"], name="subscription_status"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(mode="test") | Q(clock_offset=timedelta()), name="live_clocks_are_real"
            )
        ]

    def __str__(self) -> str:
        return self.id

    @property
    def currency(self) -> str:
        return self.price.currency

    @property
    def unit_amount(self) -> int:
        return self.price.unit_amount

    @property
    def clock(self) -> datetime:
        return times.now() + self.clock_offset

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.anchor, self.zone, self.price.plan.interval, self.price.plan.interval_count)

    @property
    def next_billing_at(self) -> datetime:
        return self.schedule.start_of(self.next_period)


class Collection(TenantModel):
    """Getting one of a subscription's invoices paid."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True, related_name="collection")
    subscription = models.ForeignKey(Subscription, models.PROTECT, related_name="collections")
    # Null when it is emailed instead, and once charging has ended.
    next_attempt_at = models.DateTimeField(null=True)
    attempt_id = models.CharField(max_length=MAX_ID_LENGTH, null=True)
    attempted_at = models.DateTimeField(null=True)
    first_failed_at = models.DateTimeField(null=True)
    provider_errors = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.invoice_id


def default_retry_days() -> list[int]:
    return [1, 3, 7]


class BillingRules(TenantModel):
    class Ending(models.TextChoices):
        UNCOLLECTIBLE = "uncollectible", _("Write the invoice off")
        VOID = "void", _("Void the invoice")

    # Days after the first failure, ascending.
    retry_days = models.JSONField(default=default_retry_days)
    after_last_retry = models.CharField(max_length=15, choices=Ending.choices, default=Ending.UNCOLLECTIBLE)
    days_until_due = models.PositiveSmallIntegerField(default=14)

    class Meta:
        verbose_name_plural = "billing rules"
        constraints = [models.UniqueConstraint(fields=["workspace", "mode"], name="one_set_of_billing_rules")]

    def __str__(self) -> str:
        return f"{self.workspace_id} {self.mode}"
