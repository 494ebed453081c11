from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Greatest
from django.utils.translation import pgettext_lazy

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel

NUMBER_PREFIX = "PLGP"
NUMBER_SERIES = "invoice"
LINK_PREFIX = "link"


class Status(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("invoice status", "Draft")
    OPEN = "open", pgettext_lazy("invoice status", "Open")
    PAST_DUE = "past_due", pgettext_lazy("invoice status", "Past due")
    PAID = "paid", pgettext_lazy("invoice status", "Paid")
    VOID = "void", pgettext_lazy("invoice status", "Void")
    UNCOLLECTIBLE = "uncollectible", pgettext_lazy("invoice status", "Written off")


# The states whose amount due is in the ledger's `receivable`.
OUTSTANDING = (Status.OPEN, Status.PAST_DUE)
PAYABLE = (*OUTSTANDING, Status.UNCOLLECTIBLE)


class Invoice(TenantModel):
    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    sequence = models.BigIntegerField()
    number = models.CharField(max_length=40)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="invoices", db_index=False)
    subscription_id = models.CharField(max_length=100, null=True)
    # What a subscription's invoice pays for. The end is where the next period starts.
    period_start = models.DateTimeField(null=True)
    period_end = models.DateTimeField(null=True)
    template_id = models.CharField(max_length=100, null=True)
    status = models.CharField(max_length=15, choices=Status.choices)
    currency = models.CharField(max_length=3)
    subtotal = models.BigIntegerField()
    discount = models.BigIntegerField()
    tax = models.BigIntegerField()
    total = models.BigIntegerField()
    amount_paid = models.BigIntegerField(default=0)
    amount_due = models.BigIntegerField()
    amount_credited = models.BigIntegerField(default=0)
    # A refund leaves the invoice paid.
    amount_refunded = models.BigIntegerField(default=0)
    charge_id = models.CharField(max_length=100, null=True)
    tax_exempt = models.BooleanField(default=False)
    collection_attempts = models.PositiveIntegerField(default=0)
    # The memo as it prints. Metadata holds it too, but can still change after issue.
    memo = models.TextField(null=True)
    metadata = models.JSONField(default=dict)
    # Once there is one, it opens the hosted page and the id does not.
    link_token = models.CharField(max_length=MAX_ID_LENGTH, null=True)
    link_replaced_at = models.DateTimeField(null=True)

    # Frozen at issue, or when a draft is voided.
    letterhead = models.JSONField(null=True)
    contained_tax = models.BigIntegerField(default=0)
    # The parts of it that credit notes and refunds have since given back.
    tax_credited = models.BigIntegerField(default=0)
    tax_refunded = models.BigIntegerField(default=0)
    tax_rate = models.DecimalField(max_digits=7, decimal_places=6, null=True)

    due_at = models.DateTimeField(null=True)
    issued_at = models.DateTimeField(null=True)
    paid_at = models.DateTimeField(null=True)
    voided_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [
            # With the due date, so that a list by age passes over the others without reading their rows.
            models.Index(fields=["workspace", "mode", "status", "sequence", "due_at"], name="invoice_status"),
            models.Index(fields=["customer", "sequence"], name="invoice_customer"),
            models.Index(
                fields=["subscription_id", "sequence"],
                condition=Q(subscription_id__isnull=False),
                name="invoice_subscription",
            ),
            models.Index(fields=["status", "due_at"], name="invoice_due"),
            models.Index(
                fields=["workspace", "mode", "status", "due_at"],
                condition=Q(due_at__isnull=False),
                name="invoice_tenant_due",
            ),
            models.Index(fields=["workspace", "mode", "total", "sequence"], name="invoice_total"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "mode", "sequence"], name="invoice_number_is_unique"
            ),
            models.UniqueConstraint(
                fields=["subscription_id", "period_start"],
                condition=Q(period_start__isnull=False),
                name="one_invoice_per_period",
            ),
            models.UniqueConstraint(
                fields=["link_token"], condition=Q(link_token__isnull=False), name="invoice_link_is_unique"
            ),
            models.CheckConstraint(
                name="invoice_total_adds_up",
                condition=Q(subtotal__gte=0, discount__gte=0, tax__gte=0)
                & Q(total=Greatest(F("subtotal") - F("discount") + F("tax"), 0)),
            ),
            models.CheckConstraint(
                name="invoice_tax_is_contained",
                condition=Q(contained_tax__gte=0, contained_tax__lte=F("total")),
            ),
            models.CheckConstraint(
                name="invoice_amount_due_adds_up",
                condition=Q(amount_paid__gte=0, amount_credited__gte=0, amount_due__gte=0)
                & (
                    Q(status=Status.VOID, amount_due=0, amount_paid=0)
                    | ~Q(status=Status.VOID)
                    & Q(amount_due=F("total") - F("amount_paid") - F("amount_credited"))
                ),
            ),
            models.CheckConstraint(
                name="invoice_refunds_within_paid",
                condition=Q(amount_refunded__gte=0, amount_refunded__lte=F("amount_paid")),
            ),
            models.CheckConstraint(
                name="invoice_state_has_its_dates",
                condition=Q(status=Status.DRAFT, issued_at=None, paid_at=None, voided_at=None, amount_paid=0)
                | Q(status__in=PAYABLE, issued_at__isnull=False, paid_at=None, voided_at=None)
                | Q(
                    status=Status.PAID,
                    issued_at__isnull=False,
                    paid_at__isnull=False,
                    voided_at=None,
                    amount_due=0,
                )
                | Q(status=Status.VOID, paid_at=None, voided_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def page_id(self) -> str:
        """What follows `/c/` in its link."""
        return self.link_token or self.id

    @cached_property
    def listed_lines(self) -> Sequence["InvoiceLine"]:
        """Read once. Whatever replaces the lines sets this too."""
        return list(InvoiceLine.unscoped.filter(invoice_id=self.id))


class InvoiceLine(models.Model):
    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines", db_index=False)
    position = models.PositiveSmallIntegerField()
    description = models.CharField(max_length=255)
    quantity = models.BigIntegerField()
    unit_amount = models.BigIntegerField()
    amount = models.BigIntegerField()
    price_id = models.CharField(max_length=MAX_ID_LENGTH, null=True)
    metadata = models.JSONField(null=True)

    # Lines are reached through their invoice.
    unscoped = models.Manager()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["invoice", "position"], name="line_position_is_unique"),
            models.CheckConstraint(
                name="line_adds_up",
                condition=Q(quantity__gt=0, unit_amount__gte=0, amount=F("quantity") * F("unit_amount")),
            ),
        ]

    def __str__(self) -> str:
        return self.description


def load_lines(invoices: Sequence[Invoice]) -> None:
    """Fill each one's `listed_lines` with one query. For up to a page of invoices."""
    lines = defaultdict(list)
    for line in InvoiceLine.unscoped.filter(invoice_id__in=[invoice.id for invoice in invoices]):
        lines[line.invoice_id].append(line)
    for invoice in invoices:
        invoice.listed_lines = lines[invoice.id]
