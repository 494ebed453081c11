from django.db import transaction

from payments.adapters.protocol import SavedCard
from payments.hooks import card_saved
from payments.models import Attempt, SavedMethod
from plugipay.core import times
from plugipay.core.encryption import encrypt
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.customers.services.save import update_customer
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


def save_card(attempt: Attempt, card: SavedCard) -> None:
    """Keep the card of a locked attempt whose customer consented. It becomes their default."""
    tenant, customer_id = attempt.tenant, attempt.session.customer_id
    if customer_id is None or SavedMethod.within(tenant).filter(attempt_id=attempt.id).exists():
        return
    saved = SavedMethod.create(
        tenant,
        id=new_id("tok"),
        customer_id=customer_id,
        adapter=attempt.adapter,
        attempt_id=attempt.id,
        encrypted_token=encrypt(card.token),
        brand=card.brand and card.brand[:30],
        last4=card.last4 and card.last4[-4:],
        expires_at=card.expires_at,
        consented_at=attempt.created_at,
    )
    audit(tenant, Actor("customer"), "customer.card_saved", customer_id, tokenId=saved.id)
    update_customer(tenant, customer_id, {"default_payment_token_id": saved.id}, actor=Actor("customer"))
    card_saved(attempt, saved)


@transaction.atomic
def remove_saved_method(tenant: Tenant, token_id: str, *, actor: Actor) -> None:
    saved = SavedMethod.find(tenant, token_id)
    customer = Customer.find(tenant, saved.customer_id, lock=True)
    if (
        SavedMethod.within(tenant)
        .filter(id=token_id, removed_at=None)
        .update(removed_at=times.now(), encrypted_token="")
    ):
        audit(tenant, actor, "customer.card_removed", customer.id, tokenId=token_id)
    if customer.default_payment_token_id == token_id:
        update_customer(tenant, customer.id, {"default_payment_token_id": None}, actor=actor)
