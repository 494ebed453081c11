from dataclasses import dataclass

from django.db.models import Q, QuerySet, Sum
from django.urls import reverse

from invoices.models import Payment
from payments.adapters.protocol import Order
from payments.adapters.registry import SANDBOX
from payments.adapters.sandbox import TEST_CARDS
from payments.models import AdapterAccount, Attempt, CheckoutSession, Refund, SavedMethod
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus
from plugipay.core import times
from plugipay.core.encryption import decrypt
from plugipay.core.errors import NotFound
from plugipay.core.links import public_url
from plugipay.customers.models import Customer
from plugipay.documents.data import RefundDocument
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class Chargeable:
    id: str
    adapter: str
    token: str


def hosted_session_url(session: CheckoutSession) -> str:
    return public_url(f"/c/{session.page_id}")


def callback_url(account: AdapterAccount) -> str:
    return public_url(reverse("provider-callback", args=[account.kind, account.id]))


def order_for(attempt: Attempt) -> Order:
    session = attempt.session
    account = AdapterAccount.within(attempt.tenant).filter(kind=attempt.adapter).first()
    customer = session.customer
    return Order(
        reference=attempt.id,
        method=attempt.method,
        channel=attempt.channel,
        amount=session.amount,
        currency=session.currency,
        description=session.invoice.number if session.invoice else attempt.workspace.name,
        customer_id=session.customer_id,
        customer_name=customer.name if customer else None,
        customer_email=customer.email if customer else None,
        return_url=public_url(reverse("payment-return", args=[attempt.id])),
        callback_url=callback_url(account) if account else "",
        expires_at=attempt.expires_at,
        save_method=attempt.save_method,
        is_saved_charge=attempt.token_id is not None,
        provider_id=attempt.provider_id,
        provider_data=attempt.provider_data,
        wanted=attempt.status in AWAITED_ATTEMPT,
    )


def saved_methods(customer: Customer) -> QuerySet[SavedMethod]:
    unexpired = Q(expires_at=None) | Q(expires_at__gt=times.now())
    return SavedMethod.within(customer.tenant).filter(unexpired, customer=customer, removed_at=None)


def chargeable(customer: Customer, token_id: str | None) -> Chargeable | None:
    """A saved method of this very customer or, in test mode, one of the sandbox's."""
    if token_id in TEST_CARDS and customer.is_test:
        return Chargeable(str(token_id), SANDBOX, str(token_id))
    saved = saved_methods(customer).filter(id=token_id).first() if token_id else None
    return Chargeable(saved.id, saved.adapter, decrypt(saved.encrypted_token)) if saved else None


def refundable(payment: Payment) -> int:
    """What is neither refunded nor reserved by a pending refund."""
    pending = payment.refunds.filter(status=Refund.Status.PENDING).aggregate(total=Sum("amount", default=0))
    return 0 if payment.reversed_at else payment.amount - payment.amount_refunded - pending["total"]


def refund_document(refund: Refund) -> RefundDocument:
    if refund.snapshot is None:
        raise NotFound("A refund has a receipt once it has succeeded.")
    return RefundDocument.model_validate({**refund.snapshot, "public_url": public_url(refund_path(refund))})


def refund_path(refund: Refund) -> str:
    """The ledger names refunds, so where a link is private its refunds' receipts stand behind it too."""
    payment = refund.payment
    source = payment.invoice or CheckoutSession.find(refund.tenant, str(payment.session_id))
    if source.link_token:
        return reverse("private-refund-receipt", args=[source.link_token, refund.id])
    return reverse("refund-receipt", args=[refund.id])


def attempt_behind(payment: Payment) -> Attempt | None:
    return (
        Attempt.within(payment.tenant).filter(id=payment.attempt_id).first() if payment.attempt_id else None
    )


def payments_named(tenant: Tenant, charge_id: str) -> QuerySet[Payment]:
    """A charge id is a payment's own id, its provider's, or its session's."""
    return Payment.within(tenant).filter(Q(id=charge_id) | Q(provider_id=charge_id) | Q(session_id=charge_id))


def bookings_of(tenant: Tenant, adapter: str, provider_id: str | None) -> QuerySet[Payment]:
    """A provider's payment is booked anew each time that it is reinstated."""
    return Payment.within(tenant).filter(adapter=adapter, provider_id=provider_id)


def was_reinstated(payment: Payment) -> bool:
    bookings = bookings_of(payment.tenant, payment.adapter, payment.provider_id)
    return bool(payment.reversed_at and payment.provider_id) and bookings.filter(reversed_at=None).exists()


def claims_to_review(tenant: Tenant) -> QuerySet[Attempt]:
    return Attempt.within(tenant).filter(status=AttemptStatus.CLAIMED)


def flagged_payments(tenant: Tenant) -> QuerySet[Payment]:
    return Payment.within(tenant).filter(flag__isnull=False)
