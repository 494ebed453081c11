"""Invoices and their events under Storlaunch's names."""

from collections.abc import Sequence
from typing import Any

from invoices.models import OUTSTANDING, Invoice, Status
from invoices.selectors import current_tax
from invoices.shapes import InvoiceObject, invoice_object
from plugipay.core.links import public_url
from plugipay.core.shapes import Metadata, Shape, Timestamp
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Event

STORLAUNCH_STATUSES = [status for status in Status.values if status != Status.PAST_DUE]
# For Storlaunch, an invoice is created when it stops being a draft.
NAMES_BY_EVENT: dict[str, tuple[str, ...]] = {
    EventType.INVOICE_FINALIZED: ("invoice.created", "invoice.finalized"),
    EventType.INVOICE_PAID: ("invoice.paid",),
    EventType.INVOICE_PAYMENT_FAILED: ("invoice.payment_failed",),
    EventType.INVOICE_VOIDED: ("invoice.void",),
}
STORLAUNCH_EVENT_TYPES = {name: own for own, names in NAMES_BY_EVENT.items() for name in names}


class StorlaunchLine(Shape):
    description: str
    quantity: int
    unitAmount: int
    amount: int


class StorlaunchInvoice(Shape):
    id: str
    accountId: str
    customerId: str
    subscriptionId: str | None
    number: str
    status: str
    """`draft`, `open`, `paid`, `uncollectible` or `void`. A past-due invoice is `open`."""
    amount: int
    """The total, which payments and credit notes do not change."""
    amountPaid: int
    amountCredited: int
    amountDue: int
    currency: str
    subtotal: int
    """`amount - taxAmount`, so any discount is already taken off."""
    taxAmount: int
    """The tax within `amount`, whether it was added to the lines or contained in them."""
    lineItems: list[StorlaunchLine]
    issuedAt: Timestamp
    """For a draft, when it was created."""
    dueAt: Timestamp | None
    paidAt: Timestamp | None
    voidedAt: Timestamp | None
    hostedUrl: str | None
    pdfUrl: str
    """Needs a key, like any other route."""
    metadata: Metadata
    createdAt: Timestamp
    updatedAt: Timestamp


def storlaunch_status(status: str) -> str:
    return Status.OPEN.value if status == Status.PAST_DUE else status


def stored_statuses(statuses: Sequence[str] | None) -> Sequence[str] | None:
    return [*statuses, *OUTSTANDING] if statuses and Status.OPEN in statuses else statuses


def storlaunch_invoice(invoice: Invoice) -> StorlaunchInvoice:
    tax = current_tax(invoice).amount if invoice.status == Status.DRAFT else invoice.contained_tax
    return _reshaped(invoice_object(invoice), tax)


def storlaunch_events(event: Event) -> list[tuple[str, dict[str, Any]]]:
    """The Storlaunch events that fire with one of ours, each with the invoice as it then was."""
    names = NAMES_BY_EVENT.get(event.type)
    if not names:
        return []
    # The event lacks the tax. It was frozen by the time of any of these, so today's figure is the same.
    invoices = Invoice.unscoped.filter(workspace=event.workspace_id, mode=event.mode)
    tax = invoices.values_list("contained_tax", flat=True).get(id=event.object_id)
    return [(name, dict(_reshaped(event.object, tax))) for name in names]


def _reshaped(invoice: InvoiceObject, tax: int) -> StorlaunchInvoice:
    return {
        "id": invoice["id"],
        "accountId": invoice["accountId"],
        "customerId": invoice["customerId"],
        "subscriptionId": invoice["subscriptionId"],
        "number": invoice["number"],
        "status": storlaunch_status(invoice["status"]),
        "amount": invoice["total"],
        "amountPaid": invoice["amountPaid"],
        "amountCredited": invoice["amountCredited"],
        "amountDue": invoice["amountDue"],
        "currency": invoice["currency"],
        "subtotal": invoice["total"] - tax,
        "taxAmount": tax,
        "lineItems": [
            {
                "description": line["description"],
                "quantity": line["quantity"],
                "unitAmount": line["unitAmount"],
                "amount": line["amount"],
            }
            for line in invoice["lines"]
        ],
        "issuedAt": invoice["issuedAt"] or invoice["createdAt"],
        "dueAt": invoice["dueAt"],
        "paidAt": invoice["paidAt"],
        "voidedAt": invoice["voidedAt"],
        "hostedUrl": invoice["hostedInvoiceUrl"],
        "pdfUrl": public_url(f"/api/v1/payment/invoices/{invoice['id']}/pdf"),
        "metadata": invoice["metadata"] or {},
        "createdAt": invoice["createdAt"],
        "updatedAt": invoice["updatedAt"],
    }
