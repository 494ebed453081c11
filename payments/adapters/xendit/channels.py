"""Xendit's Indonesian channels."""

from payments.adapters.protocol import Channel, Offer

COUNTRY = "ID"


def _virtual_account(bank: str, least: int, most: int) -> Channel:
    offer = Offer("va", bank.lower(), bank)
    return Channel(f"{bank.upper()}_VIRTUAL_ACCOUNT", f"{bank} Virtual Account", offer, least, most)


CHANNELS = (
    Channel("QRIS", "", Offer("qris"), 1, 10_000_000),
    _virtual_account("BCA", 10_000, 50_000_000),
    _virtual_account("BNI", 1, 50_000_000_000),
    _virtual_account("BRI", 1, 50_000_000_000),
    _virtual_account("Mandiri", 1, 50_000_000_000),
    _virtual_account("Permata", 1, 9_999_999_999),
    Channel("DANA", "DANA", Offer("ewallet"), 100, 20_000_000),
    Channel("OVO", "OVO", Offer("ewallet"), 100, 20_000_000),
    Channel("SHOPEEPAY", "ShopeePay", Offer("ewallet"), 1, 20_000_000),
    Channel("CARDS", "", Offer("card", can_save=True), 5_000, 200_000_000),
    Channel("ALFAMART", "Alfamart", Offer("retail"), 10_000, 5_000_000),
    Channel("INDOMARET", "Indomaret", Offer("retail"), 10_000, 5_000_000),
)
BY_CODE = {channel.code: channel for channel in CHANNELS}
# OVO refunds only payments that the merchant initiated, and ours are the customer's.
REFUNDABLE = ("QRIS", "DANA", "SHOPEEPAY", "CARDS")
