"""Amounts as PayPal writes them."""

from collections.abc import Mapping
from typing import Any

from payments.adapters.http import from_major_units
from payments.adapters.protocol import ProviderRefused
from plugipay.core.money import to_major_units

# BRL, CNY and MYR are left out: only accounts in those countries can take them.
WITH_CENTS = "AUD CAD CHF CZK DKK EUR GBP HKD ILS MXN NOK NZD PHP PLN SEK SGD THB USD"
# We count HUF and TWD in hundredths, as ISO 4217 does. PayPal takes only whole ones.
DECIMALS = {**dict.fromkeys(WITH_CENTS.split(), 2), "HUF": 0, "JPY": 0, "TWD": 0}


def can_send(amount: int, currency: str) -> bool:
    value = to_major_units(amount, currency)
    return currency in DECIMALS and amount > 0 and value == round(value, DECIMALS[currency])


def write_amount(amount: int, currency: str) -> dict[str, str]:
    value = to_major_units(amount, currency)
    if not can_send(amount, currency):
        raise ProviderRefused("amount_not_supported", f"PayPal cannot move exactly {value} {currency}.")
    return {"currency_code": currency, "value": f"{value:.{DECIMALS[currency]}f}"}


def read_amount(resource: Mapping[str, Any]) -> tuple[int, str]:
    stated = resource.get("amount") or {}
    currency = stated.get("currency_code", "")
    return from_major_units(stated.get("value"), currency), currency
