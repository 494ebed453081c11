from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE, Invoice
from invoices.services.lifecycle import lock_invoice, require_within_due
from invoices.services.receive import Money, receive_for_invoice, settle
from plugipay.core import times
from plugipay.core.errors import InvalidInput
from plugipay.ledger.accounts import MANUAL
from plugipay.workspaces.tenancy import Actor, Tenant

# A caller's clock may run a little ahead of ours.
CLOCK_TOLERANCE = timedelta(minutes=5)


@transaction.atomic
def record_payment(
    tenant: Tenant,
    invoice_id: str,
    *,
    amount: int | None = None,
    paid_at: date | datetime | None = None,
    method: str | None = None,
    reference: str | None = None,
    email_receipt: bool = True,
    actor: Actor,
) -> Invoice:
    """Book money that arrived outside Plugipay, by default all that is due."""
    invoice = lock_invoice(tenant, invoice_id, PAYABLE)
    arrived_at = _arrival(tenant, paid_at)
    if amount is not None:
        require_within_due(invoice, amount)
    elif invoice.amount_due == 0:
        settle(invoice, arrived_at, email_receipt=email_receipt, actor=actor)
        return invoice
    money = Money(
        amount=amount or invoice.amount_due,
        currency=invoice.currency,
        adapter=MANUAL,
        method=method,
        reference=reference,
        paid_at=arrived_at,
    )
    receive_for_invoice(invoice, money, email_receipt=email_receipt, actor=actor)
    return invoice


def _arrival(tenant: Tenant, given: date | datetime | None) -> datetime:
    now = times.now()
    if given is None:
        return now
    zone = tenant.workspace.zone
    earliest = given - CLOCK_TOLERANCE if isinstance(given, datetime) else times.start_of_day(given, zone)
    if earliest > now:
        raise InvalidInput(_("A payment cannot be dated in the future."), field="paidAt")
    return min(times.deadline(given, zone), now)
