"""Xendit's Indonesian channels, and the rupiah that each can take."""

from dataclasses import dataclass

from payments.adapters.protocol import Offer

CURRENCY = "IDR"
COUNTRY = "ID"


@dataclass(frozen=True)
class Channel:
    code: str
    offer: Offer
    least: int
    most: int
    refundable: bool = False


CHANNELS = (
    Channel("QRIS", Offer("qris"), 1, 10_000_000, refundable=True),
    Channel("BCA_VIRTUAL_ACCOUNT", Offer("va", "bca", "BCA"), 10_000, 50_000_000),
    Channel("BNI_VIRTUAL_ACCOUNT", Offer("va", "bni", "BNI"), 1, 50_000_000_000),
    Channel("BRI_VIRTUAL_ACCOUNT", Offer("va", "bri", "BRI"), 1, 50_000_000_000),
    Channel("MANDIRI_VIRTUAL_ACCOUNT", Offer("va", "mandiri", "Mandiri"), 1, 50_000_000_000),
    Channel("PERMATA_VIRTUAL_ACCOUNT", Offer("va", "permata", "Permata"), 1, 9_999_999_999),
    Channel("DANA", Offer("ewallet"), 100, 20_000_000, refundable=True),
    # OVO refunds only payments that the merchant initiated, and ours are the customer's.
    Channel("OVO", Offer("ewallet"), 100, 20_000_000),
    Channel("SHOPEEPAY", Offer("ewallet"), 1, 20_000_000, refundable=True),
    Channel("CARDS", Offer("card", can_save=True), 5_000, 200_000_000, refundable=True),
    Channel("ALFAMART", Offer("retail"), 10_000, 5_000_000),
    Channel("INDOMARET", Offer("retail"), 10_000, 5_000_000),
)
BY_CODE = {channel.code: channel for channel in CHANNELS}


def channels_for(amount: int, currency: str) -> list[Channel]:
    return [each for each in CHANNELS if currency == CURRENCY and each.least <= amount <= each.most]
