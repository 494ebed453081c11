"""The ways of paying, by the ids that the API uses."""

from typing import Literal

from django.utils.translation import gettext_lazy as _

PaymentMethod = Literal["bank_transfer", "cash", "qris", "va", "card", "ewallet", "retail", "paypal", "other"]

METHOD_LABELS = {
    "bank_transfer": _("Bank transfer"),
    "cash": _("Cash"),
    "qris": "QRIS",
    "va": "Virtual Account",
    "card": _("Card"),
    "ewallet": _("E-wallet"),
    "retail": _("Retail outlet"),
    "paypal": "PayPal",
    "other": _("Other"),
}


def method_label(method: str | None) -> str | None:
    return None if method is None else str(METHOD_LABELS.get(method, method))
