from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.documents.data import Line, PaymentLine, ReceiptDocument
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.mail.services.queue import queue_document
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tax import effective_rate
from plugipay.workspaces.tenancy import SYSTEM, Actor, Tenant
from receipts.models import NUMBER_PREFIX, NUMBER_SERIES, RECEIPT_DATES, Receipt
from receipts.selectors import receipt_document
from receipts.services.pdf import render_receipt_pdf
from receipts.shapes import receipt_object


@dataclass(frozen=True, kw_only=True)
class Sale:
    """What was paid for, and how. It adds up as a document does."""

    source_type: str
    source_id: str
    source_status: str
    customer: Customer | None
    currency: str
    lines: list[Line]
    discount: int = 0
    credited: int = 0
    added_tax: int = 0
    included_tax: int = 0
    tax_rate: Decimal | None
    total: int
    paid_at: datetime
    method: str | None
    adapter: str | None
    payment_reference: str | None
    payments: Sequence[PaymentLine] = ()
    invoice_number: str | None = None
    cashier: str | None = None


def issue_receipt(tenant: Tenant, sale: Sale, *, actor: Actor, email: bool = True) -> Receipt:
    """Call inside the transaction that settles the source, holding the source's lock."""
    config = effective_config(tenant, "receipt")
    config["cashierLabel"] = sale.cashier or config["cashierLabel"]
    sequence = take_next(tenant.series(NUMBER_SERIES))
    # Read under the counter's lock, so that times and numbers run in the same order.
    issued_at = times.now()
    document = ReceiptDocument(
        **vars(sale),
        id=new_id("rcpt"),
        number=document_number(NUMBER_PREFIX, issued_at, sequence),
        is_test=tenant.is_test,
        letterhead=letterhead_for(tenant.workspace, sale.customer, config),
        issued_at=issued_at,
    )
    receipt = Receipt.create(
        tenant,
        id=document.id,
        sequence=sequence,
        number=document.number,
        source_type=sale.source_type,
        source_id=sale.source_id,
        source_status=sale.source_status,
        customer=sale.customer,
        amount=sale.total,
        tax_amount=min(sale.added_tax + sale.included_tax, sale.total),
        tax_rate=_tax_rate(tenant, sale),
        currency=sale.currency,
        method=sale.method,
        adapter=sale.adapter,
        snapshot=document.model_dump(mode="json"),
        issued_at=issued_at,
    )
    RECEIPT_DATES.add(tenant, sequence, sequence)
    emit(tenant, EventType.RECEIPT_GENERATED, receipt_object(receipt))
    audit(tenant, actor, "receipt.issued", receipt.id, sourceId=sale.source_id)
    render_receipt_pdf.enqueue(receipt.id, is_test=receipt.is_test)
    if email and config["autoSend"] and sale.customer and sale.customer.email:
        queue_document(tenant, receipt_document(receipt), to=sale.customer.email, actor=SYSTEM)
    return receipt


def _tax_rate(tenant: Tenant, sale: Sale) -> Decimal:
    if sale.added_tax and not sale.tax_rate:
        return effective_rate(sale.total - sale.added_tax, sale.added_tax)
    return sale.tax_rate or tenant.workspace.tax_rate
