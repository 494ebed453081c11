"""An invoice's editable content, and putting it on the model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from django.utils.translation import gettext as _

from invoices.hooks import subscription_customer
from invoices.models import Invoice, InvoiceLine
from invoices.totals import NewLine, add_up
from plugipay.core import times
from plugipay.core.errors import InvalidInput
from plugipay.core.ids import new_id
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True, kw_only=True)
class Draft:
    customer_id: str
    currency: str
    lines: Sequence[NewLine]
    discount: int = 0
    tax: int = 0
    tax_exempt: bool = False
    due_at: date | datetime | None = None
    memo: str | None = None
    # Without the memo.
    metadata: dict[str, str] = field(default_factory=dict)
    subscription_id: str | None = None
    template_id: str | None = None
    # Only for an invoice that a subscription issues at once.
    period_start: datetime | None = None
    period_end: datetime | None = None


def draft_of(invoice: Invoice) -> Draft:
    return Draft(
        customer_id=invoice.customer_id,
        currency=invoice.currency,
        lines=[
            NewLine(line.description, line.quantity, line.unit_amount, line.price_id, line.metadata)
            for line in invoice.listed_lines
        ],
        discount=invoice.discount,
        tax=invoice.tax,
        tax_exempt=invoice.tax_exempt,
        due_at=invoice.due_at,
        memo=invoice.memo,
        metadata={key: value for key, value in invoice.metadata.items() if key != "memo"},
        subscription_id=invoice.subscription_id,
        template_id=invoice.template_id,
    )


def apply_draft(invoice: Invoice, draft: Draft) -> None:
    """Set everything but the customer and the lines, without saving."""
    totals = add_up(draft.lines, discount=draft.discount, tax=draft.tax)
    invoice.currency = draft.currency
    invoice.subtotal = totals.subtotal
    invoice.discount = draft.discount
    invoice.tax = draft.tax
    invoice.total = invoice.amount_due = totals.total
    invoice.tax_exempt = draft.tax_exempt
    invoice.due_at = times.deadline(draft.due_at, invoice.workspace.zone) if draft.due_at else None
    invoice.memo = draft.memo
    invoice.metadata = {**draft.metadata, "memo": draft.memo} if draft.memo else dict(draft.metadata)
    invoice.subscription_id = draft.subscription_id
    invoice.template_id = draft.template_id
    invoice.period_start, invoice.period_end = draft.period_start, draft.period_end


def require_own_subscription(tenant: Tenant, draft: Draft) -> None:
    if draft.subscription_id and draft.customer_id not in subscription_customer(
        tenant, draft.subscription_id
    ):
        raise InvalidInput(_("This subscription belongs to another customer."), field="subscriptionId")


def line_rows(invoice: Invoice, lines: Sequence[NewLine]) -> list[InvoiceLine]:
    return [
        InvoiceLine(id=new_id("il"), invoice=invoice, position=position, amount=line.amount, **vars(line))
        for position, line in enumerate(lines)
    ]
