"""What the pages of invoices and customers show about payments."""

from typing import Any

from dashboard.access import DashboardRequest
from dashboard.payments.selectors import credit_held, credit_payments
from dashboard.roles import Permission
from invoices.models import PAYABLE, Invoice, Status
from payments.adapters.sandbox import TEST_CARDS
from payments.models import Attempt, SavedMethod
from payments.models.checkout import AWAITED_ATTEMPT
from payments.selectors import claims_to_review, refundable, saved_methods
from plugipay.customers.models import Customer

SHOWN_CREDITS = 10


def invoice_payments(request: DashboardRequest, invoice: Invoice) -> dict[str, Any]:
    payments = list(invoice.payments.order_by("-id"))
    charges = Attempt.within(request.tenant).filter(session__invoice=invoice, token_id__isnull=False)
    charging = charges.filter(status__in=AWAITED_ATTEMPT).exists()
    claim = claims_to_review(request.tenant).filter(session__invoice=invoice).first()
    can_charge = request.may[Permission.BILL] and invoice.status in PAYABLE and invoice.amount_due
    can_refund = request.may[Permission.MANAGE]
    open_to_refund = (each for each in payments if invoice.status == Status.PAID or not each.applied)
    return {
        "payments": payments,
        # The newest first: if it was paid twice, that is the one to send back.
        "refundable": next(filter(refundable, open_to_refund), None) if can_refund else None,
        "claim": claim,
        "charging": charging,
        # A customer who says that they have paid would be paying twice.
        "card": _default_card(invoice.customer) if can_charge and not (charging or claim) else None,
    }


def customer_payments(customer: Customer) -> dict[str, Any]:
    return {
        "cards": saved_methods(customer).order_by("-id"),
        "credit": credit_held(customer),
        "credit_payments": credit_payments(customer).order_by("-id")[:SHOWN_CREDITS],
    }


def _default_card(customer: Customer) -> SavedMethod | None:
    token_id = customer.default_payment_token_id
    if customer.is_test and (card := TEST_CARDS.get(str(token_id))):
        return SavedMethod(brand=card.brand, last4=card.last4)
    return saved_methods(customer).filter(id=token_id).first() if token_id else None
