"""The cards that a subscription can be charged to."""

from django.utils.translation import gettext as _

from payments.adapters.sandbox import DECLINED_TOKEN, SUCCESS_TOKEN
from payments.selectors import saved_methods
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import Subscription


def card_labels(tenant: Tenant, customer: Customer | None) -> dict[str, str]:
    labels = {card.id: str(card) for card in saved_methods(customer).order_by("-id")} if customer else {}
    if tenant.is_test:
        labels |= {SUCCESS_TOKEN: _("Test card that pays"), DECLINED_TOKEN: _("Test card that is declined")}
    return labels


def card_in_use(subscription: Subscription) -> str | None:
    customer = subscription.customer
    labels = card_labels(subscription.tenant, customer)
    return labels.get(subscription.default_payment_token_id or "") or labels.get(
        customer.default_payment_token_id or ""
    )
