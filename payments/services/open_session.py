from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction

from invoices.models import Invoice
from payments.models import CheckoutSession
from payments.models.checkout import ACTIVE_SESSION, SESSION_LINK_PREFIX, SessionStatus
from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.documents.selectors import require_template
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

DEFAULT_LIFETIME = timedelta(hours=24)
# An invoice is paid when its customer is ready, so its session outlives any one attempt.
INVOICE_SESSION_LIFETIME = timedelta(days=7)


@transaction.atomic
def create_session(
    tenant: Tenant,
    *,
    amount: int,
    currency: str,
    methods: Sequence[str] = (),
    customer_id: str | None = None,
    line_items: Sequence[dict[str, Any]] = (),
    success_url: str | None = None,
    cancel_url: str | None = None,
    lifetime: timedelta = DEFAULT_LIFETIME,
    metadata: dict[str, str] | None = None,
    template_id: str | None = None,
    actor: Actor,
) -> CheckoutSession:
    """A payment link. Each line item has a `name`, a `quantity` and a `unitAmount`."""
    if template_id:
        require_template(tenant, "checkout", template_id)
    session = _create(
        tenant,
        lifetime,
        customer=Customer.find(tenant, customer_id, lock=True, field="customerId") if customer_id else None,
        amount=amount,
        currency=currency,
        methods=list(methods),
        line_items=list(line_items),
        success_url=success_url,
        cancel_url=cancel_url,
        metadata=metadata or {},
        template_id=template_id,
        link_token=new_id(SESSION_LINK_PREFIX) if tenant.workspace.private_links else None,
    )
    audit(tenant, actor, "checkout_session.created", session.id)
    return session


def session_for_invoice(invoice: Invoice) -> CheckoutSession:
    """The locked invoice's active session, made if need be, with its full lifetime ahead."""
    session = invoice.checkout_sessions.filter(status__in=ACTIVE_SESSION).first()
    if session is None:
        owed = {"amount": invoice.amount_due, "currency": invoice.currency}
        return _create(
            invoice.tenant, INVOICE_SESSION_LIFETIME, invoice=invoice, customer=invoice.customer, **owed
        )
    session.expires_at = times.now() + INVOICE_SESSION_LIFETIME
    session.save(update_fields=["expires_at"])
    return session


def _create(tenant: Tenant, lifetime: timedelta, **fields: object) -> CheckoutSession:
    now = times.now()
    session = CheckoutSession.create(
        tenant,
        id=new_id("sess"),
        status=SessionStatus.OPEN,
        expires_at=now + lifetime,
        created_at=now,
        updated_at=now,
        **fields,
    )
    list_in_commit_order([session])
    return session
