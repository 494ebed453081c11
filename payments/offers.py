"""Which ways to pay a customer is offered, and which adapter takes each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from payments.adapters.protocol import Adapter, Offer
from payments.adapters.registry import enabled_adapters
from payments.models import MethodChoices
from plugipay.workspaces.tenancy import Tenant

METHODS = ("qris", "va", "bank_transfer", "ewallet", "card", "retail", "paypal")
# Between them, every adapter takes each of its methods for one of these.
TYPICAL_PAYMENTS = ((100_000, "IDR"), (10_000, "USD"))


@dataclass(frozen=True)
class Option:
    adapter: str
    offer: Offer


def method_choices(tenant: Tenant) -> MethodChoices:
    return next(iter(MethodChoices.all_of(tenant)), None) or MethodChoices.new(tenant)


def ordered_methods(choices: MethodChoices) -> list[str]:
    return list(dict.fromkeys([*choices.order, *METHODS]))


def payment_options(
    tenant: Tenant,
    amount: int,
    currency: str,
    allowed: Sequence[str] = (),
    adapters: Mapping[str, Adapter] | None = None,
) -> list[Option]:
    """Only what can take this amount and currency, in the merchant's order."""
    adapters = enabled_adapters(tenant) if adapters is None else adapters
    offered = {kind: adapter.offers(amount, currency) for kind, adapter in adapters.items()}
    if not offered:
        return []
    choices = method_choices(tenant)
    options: list[Option] = []
    for method in ordered_methods(choices):
        if (allowed and method not in allowed) or (
            choices.enabled is not None and method not in choices.enabled
        ):
            continue
        able = [kind for kind, offers in offered.items() if any(offer.method == method for offer in offers)]
        if able:
            kind = choices.adapters[method] if choices.adapters.get(method) in able else able[0]
            options += [Option(kind, offer) for offer in offered[kind] if offer.method == method]
    return options


def method_support(tenant: Tenant) -> dict[str, list[str]]:
    """For each method that can be taken at all, the adapters that can take it."""
    taken = {
        kind: {offer.method for payment in TYPICAL_PAYMENTS for offer in adapter.offers(*payment)}
        for kind, adapter in enabled_adapters(tenant).items()
    }
    support = {method: [kind for kind in taken if method in taken[kind]] for method in METHODS}
    return {method: kinds for method, kinds in support.items() if kinds}
