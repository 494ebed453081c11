"""A customer's own changes to their saved cards."""

from django.db import transaction
from django.utils.translation import gettext as _

from payments.models import SavedMethod
from payments.selectors import saved_methods
from payments.services.saved_methods import remove_saved_method
from plugipay.core.errors import Forbidden, NotFound
from plugipay.customers.models import Customer
from plugipay.customers.services.save import update_customer
from portal.rights import may_change_card, removable_card_ids
from portal.selectors import charged_token_id, running_subscriptions
from portal.services.subscriptions import CUSTOMER
from subscriptions.services.change import update_subscription
from subscriptions.services.renew import catch_up
from subscriptions.services.state import lock_subscription


def own_card(customer: Customer, card_id: str) -> SavedMethod:
    card = saved_methods(customer).filter(id=card_id).first()
    if card is None:
        raise NotFound("The customer has no such saved card.")
    return card


def require_removable(customer: Customer, card: SavedMethod) -> None:
    if card.id not in removable_card_ids(customer):
        message = _("This card pays for a subscription. Ask %(merchant)s to change or remove it.")
        raise Forbidden(message % {"merchant": customer.workspace.name})


@transaction.atomic
def remove_card(customer: Customer, card_id: str) -> None:
    customer = Customer.find(customer.tenant, customer.id, lock=True)
    require_removable(customer, own_card(customer, card_id))
    remove_saved_method(customer.tenant, card_id, actor=CUSTOMER)


@transaction.atomic
def make_main_card(customer: Customer, card_id: str) -> None:
    """Subscriptions move to it, but those whose plan forbids that stay on the card that they had."""
    tenant = customer.tenant
    customer = Customer.find(tenant, customer.id, lock=True)
    own_card(customer, card_id)
    for subscription_id in running_subscriptions(customer).values_list("id", flat=True):
        subscription = lock_subscription(tenant, subscription_id)
        catch_up(subscription)
        wanted = card_id if may_change_card(subscription) else charged_token_id(subscription)
        if not subscription.canceled_at and wanted not in (None, subscription.default_payment_token_id):
            update_subscription(tenant, subscription_id, {"default_payment_token_id": wanted}, actor=CUSTOMER)
    update_customer(tenant, customer.id, {"default_payment_token_id": card_id}, actor=CUSTOMER)
