from django.db import transaction

from payments.services.locks import lock_payment
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def dismiss_flag(tenant: Tenant, payment_id: str, *, actor: Actor) -> None:
    """Take a payment off the review queue. Any credit stays in the books until it is refunded."""
    payment = lock_payment(tenant, payment_id)
    if payment.flag:
        audit(tenant, actor, "payment.reviewed", payment.id, flag=payment.flag)
        payment.flag = None
        payment.save(update_fields=["flag"])
