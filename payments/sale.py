"""What a session without an invoice sells."""

from django.utils import translation
from django.utils.translation import gettext as _

from invoices.models import Payment
from invoices.services.receive import Money
from payments.models import CheckoutSession
from plugipay.documents.data import Line
from plugipay.workspaces.tax import contained_tax
from receipts.models import Receipt
from receipts.services.issue import Sale


def session_lines(session: CheckoutSession) -> list[Line]:
    """Its line items, with one more for any of the amount that they leave unexplained."""
    lines = [
        Line(
            description=item["name"],
            quantity=item["quantity"],
            unit_amount=item["unitAmount"],
            amount=item["quantity"] * item["unitAmount"],
        )
        for item in session.line_items
    ]
    rest = session.amount - sum(line.amount for line in lines)
    if rest > 0:
        with translation.override((session.customer and session.customer.locale) or session.workspace.locale):
            description = _("Other charges") if lines else _("Payment")
        lines.append(Line(description=description, quantity=1, unit_amount=rest, amount=rest))
    return lines


def session_refunded(session: CheckoutSession) -> int:
    """How much of the sale was given back. Returning an overpayment is no part of that."""
    payments = Payment.within(session.tenant).filter(session_id=session.id) if session.completed_at else ()
    return sum(max(0, payment.amount_refunded - payment.excess) for payment in payments)


def session_sale(session: CheckoutSession, money: Money) -> Sale:
    lines = session_lines(session)
    tax = contained_tax(session.workspace, total=session.amount, currency=session.currency)
    return Sale(
        source_type=Receipt.SourceType.CHECKOUT_SESSION,
        source_id=session.id,
        source_status=session.status,
        customer=session.customer,
        currency=session.currency,
        lines=lines,
        discount=sum(line.amount for line in lines) - session.amount,
        included_tax=tax.amount,
        tax_rate=tax.rate,
        total=session.amount,
        paid_at=money.paid_at,
        method=money.method,
        adapter=money.adapter,
        payment_reference=money.reference,
        cashier=session.metadata.get("cashierName"),
    )
