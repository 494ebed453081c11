from typing import Any

from payments.models import CheckoutSession, Refund
from payments.selectors import hosted_session_url
from plugipay.core.ids import arn
from plugipay.core.shapes import Metadata, Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.customers.models import Customer


class SessionCustomer(Shape):
    id: str
    name: str | None
    email: str | None
    phone: str | None
    externalId: str | None


class CheckoutSessionObject(Shape):
    id: str
    arn: str
    accountId: str
    workspaceName: str
    mode: str
    customerId: str | None
    customer: SessionCustomer | None
    invoiceId: str | None
    """Set when the session was opened to pay an invoice."""
    status: str
    """`open`, `pending`, `pending_review`, `failed` (which may be tried again), `completed`, `expired` or
    `canceled`."""
    amount: int
    currency: str
    methods: list[str]
    paymentMethod: str | None
    adapter: str | None
    paymentId: str | None
    """Once paid: what a refund takes as `chargeId`."""
    lineItems: list[dict[str, Any]]
    successUrl: str | None
    cancelUrl: str | None
    hostedUrl: str
    templateId: str | None
    expiresAt: Timestamp
    completedAt: Timestamp | None
    metadata: Metadata | None
    createdAt: Timestamp
    updatedAt: Timestamp


class RefundObject(Shape):
    id: str
    arn: str
    accountId: str
    number: str | None
    """The refund receipt's number, once it has succeeded."""
    chargeId: str
    paymentId: str
    invoiceId: str | None
    checkoutSessionId: str | None
    amount: int
    beyondPayment: int
    """The part of `amount` that the provider returned when nothing of the payment was left."""
    currency: str
    reason: str
    status: str
    """`pending`, `succeeded` or `failed`."""
    route: str
    """`provider`; `by_hand`; or `external`, for one that the provider made by itself."""
    failureCode: str | None
    failureMessage: str | None
    metadata: Metadata | None
    createdAt: Timestamp
    updatedAt: Timestamp


def session_object(session: CheckoutSession) -> CheckoutSessionObject:
    return {
        "id": session.id,
        "arn": arn(session.workspace_id, "checkout_session", session.id),
        "accountId": session.workspace_id,
        "workspaceName": session.workspace.name,
        "mode": session.mode,
        "customerId": session.customer_id,
        "customer": _customer(session.customer) if session.customer else None,
        "invoiceId": session.invoice_id,
        "status": session.status,
        "amount": session.amount,
        "currency": session.currency,
        "methods": session.methods,
        "paymentMethod": session.payment_method,
        "adapter": session.adapter,
        "paymentId": session.charge_id,
        "lineItems": session.line_items,
        "successUrl": session.success_url,
        "cancelUrl": session.cancel_url,
        "hostedUrl": hosted_session_url(session),
        "templateId": session.template_id,
        "expiresAt": iso(session.expires_at),
        "completedAt": iso_or_none(session.completed_at),
        "metadata": session.metadata or None,
        "createdAt": iso(session.created_at),
        "updatedAt": iso(session.updated_at),
    }


def _customer(customer: Customer) -> SessionCustomer:
    return {
        "id": customer.id,
        "name": customer.name,
        "email": customer.email,
        "phone": customer.phone,
        "externalId": customer.external_id,
    }


def refund_object(refund: Refund) -> RefundObject:
    payment = refund.payment
    return {
        "id": refund.id,
        "arn": arn(refund.workspace_id, "refund", refund.id),
        "accountId": refund.workspace_id,
        "number": refund.number,
        "chargeId": payment.charge_id,
        "paymentId": payment.id,
        "invoiceId": payment.invoice_id,
        "checkoutSessionId": payment.session_id,
        "amount": refund.amount,
        "beyondPayment": refund.beyond_payment,
        "currency": refund.currency,
        "reason": refund.reason,
        "status": refund.status,
        "route": refund.route,
        "failureCode": refund.failure_code,
        "failureMessage": refund.failure_message,
        "metadata": refund.metadata or None,
        "createdAt": iso(refund.created_at),
        "updatedAt": iso(refund.updated_at),
    }
