"""What Midtrans can take, and give back. Amounts are in rupiah."""

from dataclasses import dataclass

from payments.adapters.protocol import Offer, Order


@dataclass(frozen=True)
class Channel:
    offer: Offer
    least: int
    most: int


@dataclass(frozen=True)
class RefundRule:
    # The longest that any payer gets. Some get less, and then Midtrans refuses.
    days: int | None = None
    partial: bool = True


CHANNELS = (
    Channel(Offer("qris"), 1, 10_000_000),
    Channel(Offer("va", "bca", "BCA"), 10_000, 20_000_000_000),
    Channel(Offer("va", "bni", "BNI"), 1, 99_999_999_999),
    Channel(Offer("va", "bri", "BRI"), 1, 20_000_000_000),
    Channel(Offer("va", "mandiri", "Mandiri"), 1, 50_000_000_000),
    Channel(Offer("va", "permata", "Permata"), 1, 9_999_999_999),
    Channel(Offer("ewallet"), 1, 20_000_000),
    Channel(Offer("card", can_save=True), 10_000, 999_999_999),
    Channel(Offer("retail"), 10_000, 5_000_000),
)
BANKS = {each.offer.channel: each.offer.label for each in CHANNELS if each.offer.channel}

# The methods that are paid on Midtrans's own page, Snap, and what each shows there.
SNAP_PAYMENTS = {
    "card": ["credit_card"],
    "ewallet": ["gopay", "shopeepay"],
    "retail": ["indomaret", "alfamart"],
}

# By Midtrans's `payment_type`. What is not here cannot be refunded.
REFUND_RULES = {
    "credit_card": RefundRule(),
    "qris": RefundRule(days=45),
    "gopay": RefundRule(days=45),
    "shopeepay": RefundRule(days=365, partial=False),
}


def uses_snap(order: Order) -> bool:
    return order.method in SNAP_PAYMENTS and not order.is_saved_charge
