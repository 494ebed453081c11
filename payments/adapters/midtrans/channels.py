"""What Midtrans can take, and give back. Amounts are in rupiah."""

from dataclasses import dataclass

from payments.adapters.protocol import Channel, Offer, Order


@dataclass(frozen=True)
class RefundRule:
    # The longest that any payer gets. Some get less, and then Midtrans refuses.
    days: int | None = None
    partial: bool = True


# On Snap, the codes are those of its `enabled_payments`.
CHANNELS = (
    Channel("qris", "", Offer("qris"), 1, 10_000_000),
    Channel("bca_va", "BCA Virtual Account", Offer("va", "bca", "BCA"), 10_000, 20_000_000_000),
    Channel("bni_va", "BNI Virtual Account", Offer("va", "bni", "BNI"), 1, 99_999_999_999),
    Channel("bri_va", "BRI Virtual Account", Offer("va", "bri", "BRI"), 1, 20_000_000_000),
    Channel("echannel", "Mandiri Bill Payment", Offer("va", "mandiri", "Mandiri"), 1, 50_000_000_000),
    Channel("permata_va", "Permata Virtual Account", Offer("va", "permata", "Permata"), 1, 9_999_999_999),
    Channel("gopay", "GoPay", Offer("ewallet"), 1, 20_000_000),
    Channel("shopeepay", "ShopeePay", Offer("ewallet"), 1, 20_000_000),
    Channel("credit_card", "", Offer("card", can_save=True), 10_000, 999_999_999),
    Channel("indomaret", "Indomaret", Offer("retail"), 10_000, 5_000_000),
    # The most that it takes in cash.
    Channel("alfamart", "Alfamart", Offer("retail"), 1, 2_500_000),
)
BANKS = {each.offer.channel: each.offer.label for each in CHANNELS if each.offer.channel}

# The methods that are paid on Midtrans's own page, Snap.
SNAP_METHODS = ("card", "ewallet", "retail")

# By Midtrans's `payment_type`. What is not here cannot be refunded.
REFUND_RULES = {
    "credit_card": RefundRule(),
    "qris": RefundRule(days=45),
    "gopay": RefundRule(days=45),
    "shopeepay": RefundRule(days=365, partial=False),
}


def uses_snap(order: Order) -> bool:
    return order.method in SNAP_METHODS and not order.is_saved_charge
