"""What a payment provider must do. An adapter only translates: it keeps no books and takes no locks.

Amounts are in the currency's smallest unit. Each call may raise `ProviderRefused` or `OutcomeUnknown`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, Protocol

from pydantic import BaseModel

# Marks a failure that was the provider's, not the payer's.
PROVIDER_ERROR = "provider_error"
# A saved card's bank wants 3-D Secure, and the customer is not there to give it.
AUTHENTICATION_REQUIRED = "authentication_required"


class ProviderFailure(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


class ProviderRefused(ProviderFailure):
    """The provider certainly did nothing. "Already exists" is not this: it is `OutcomeUnknown`."""


class ProviderUnreachable(ProviderRefused):
    """The request never left."""


class Rejected(ProviderRefused):
    """The provider knew who we are, and turned down this very request. Sending it again changes nothing."""


class CardRefused(Rejected):
    """The saved card can no longer be charged, which is no fault of the provider's."""


class ChannelsRefused(Rejected):
    """The merchant has activated none of the channels that the order could use."""

    def __init__(self, refusal: ProviderRefused, channels: Sequence[str]) -> None:
        super().__init__(refusal.code, refusal.message)
        self.channels = channels


class OutcomeUnknown(ProviderFailure):
    """The provider may have acted. The outcome is looked up before anything is tried again."""


class ForgedCallback(Exception):
    pass


@dataclass(frozen=True)
class Offer:
    """A way to pay. `channel` tells apart the banks of a virtual account."""

    method: str
    channel: str = ""
    label: str = ""
    can_save: bool = False


@dataclass(frozen=True)
class Channel:
    """What a merchant activates at a provider, under the provider's code, and the rupiah that it can take."""

    code: str
    # Empty where its method's name says it all.
    name: str
    offer: Offer
    least: int
    most: int

    def takes(self, amount: int, currency: str) -> bool:
        return currency == "IDR" and self.least <= amount <= self.most

    def serves(self, order: "Order") -> bool:
        same_way = (self.offer.method, self.offer.channel) == (order.method, order.channel)
        return same_way and self.takes(order.amount, order.currency)


class Instructions(BaseModel):
    """What the customer does next: follow a link, scan a code or pay into an account. Stored as JSON."""

    redirect_url: str | None = None
    qr_string: str | None = None
    qr_image_url: str | None = None
    bank: str | None = None
    account_number: str | None = None
    biller_code: str | None = None


@dataclass(frozen=True, kw_only=True)
class Order:
    """One attempt to be paid, as the provider needs it."""

    # Ours, and unique: letters, digits and one underscore, at most 32 in all.
    reference: str
    method: str
    channel: str
    amount: int
    currency: str
    description: str
    customer_id: str | None
    customer_name: str | None
    customer_email: str | None
    return_url: str
    callback_url: str
    expires_at: datetime
    save_method: bool
    is_saved_charge: bool
    # From earlier reports; empty if the first answer was lost.
    provider_id: str | None
    provider_data: Mapping[str, Any]
    # False once we no longer want this money, so an approved payment must not be captured.
    wanted: bool


class State(StrEnum):
    PENDING = "pending"
    PAID = "paid"
    FAILED = "failed"
    EXPIRED = "expired"
    # The provider states that it has no such order.
    NOT_FOUND = "not_found"


@dataclass(frozen=True, kw_only=True)
class ProviderPayment:
    """Money that the provider says arrived, with the amount and currency that it states."""

    id: str
    amount: int
    currency: str
    method: str | None = None
    paid_at: datetime | None = None
    # All that has since been refunded or charged back, by anyone.
    returned: int = 0
    # Denied, voided or charged back in full. Harmless to report for money that was never booked.
    reversed: bool = False
    # True if a reversal need not show here, so that this is no proof that one was undone.
    hides_reversal: bool = False
    # The provider's own fee, which the customer paid on top of `amount`.
    fee: int = 0
    # What the merchant's promotion at the provider took off the order's amount.
    discount: int = 0


@dataclass(frozen=True, kw_only=True)
class SavedCard:
    token: str
    brand: str | None = None
    last4: str | None = None
    expires_at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    """An order as the provider has it now. Only `payments` books money."""

    state: State
    provider_id: str | None = None
    # Merged into what later calls get as `Order.provider_data`. No secrets.
    provider_data: Mapping[str, Any] = field(default_factory=dict)
    instructions: Instructions | None = None
    expires_at: datetime | None = None
    payments: Sequence[ProviderPayment] = ()
    saved_card: SavedCard | None = None
    # By code, for each channel that this order tried: whether the merchant has activated it.
    activated: Mapping[str, bool] = field(default_factory=dict)
    failure_code: str | None = None
    failure_message: str | None = None


@dataclass(frozen=True, kw_only=True)
class Notice:
    """What an authentic callback is about. Nothing that it claims is believed: the order is looked up."""

    # Any that it names of: an order's or a refund's reference, or the provider's id for an order or payment.
    ids: Sequence[str]
    # Passed to `look_up`, for a payment that the order's own status would not reveal.
    hint: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class RefundOrder:
    reference: str
    order: Order
    payment_id: str
    amount: int
    currency: str
    reason: str
    provider_id: str | None
    # In the customer's language, for a provider that shows them a text.
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class RefundReport:
    """`PAID` means refunded. With `NOT_FOUND` it is sent again, under the same reference."""

    state: State
    provider_id: str | None = None
    failure_code: str | None = None
    failure_message: str | None = None


class Adapter(Protocol):
    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        """The ways that can take this amount. Makes no network call."""

    def start(self, order: Order) -> Report: ...

    def charge_saved(self, order: Order, token: str) -> Report:
        """Sent again, under the same reference, only after `look_up` has answered `NOT_FOUND`."""

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report: ...

    def cancel(self, order: Order) -> None:
        """Stop an unpaid order. Must never undo a payment."""

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        """Why this payment cannot be refunded here, translated; None if it can. Makes no network call."""

    def refund(self, refund: RefundOrder) -> RefundReport: ...

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport: ...

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        """Raises `ForgedCallback` unless it is the provider's. Header names are in lower case."""

    def test_connection(self) -> None: ...
