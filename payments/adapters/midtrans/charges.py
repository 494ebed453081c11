"""An order, written as Midtrans takes it."""

import ipaddress
import math
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from payments.adapters.midtrans.transactions import WIB
from payments.adapters.protocol import Order, ProviderRefused
from plugipay.core import times

SHORTEST_MINUTES = 15
PRIVATE_SUFFIXES = (".localhost", ".local", ".internal", ".lan", ".test")


def core_charge(order: Order) -> dict[str, Any]:
    expiry = {"expiry_duration": _minutes_left(order), "unit": "minute"}
    return {**_transaction(order), **_core_method(order), "custom_expiry": expiry}


def saved_card_charge(order: Order, token: str) -> dict[str, Any]:
    card = {"token_id": token, "initiated_by": "merchant"}
    return {**_transaction(order), "payment_type": "credit_card", "credit_card": card}


def snap_page(order: Order, channels: list[str]) -> dict[str, Any]:
    page = {
        **_transaction(order),
        "enabled_payments": channels,
        # A switch in Midtrans's dashboard would otherwise add its fee to the amount.
        "customer_imposed_payment_fee": {"enable": False},
        "callbacks": {"finish": order.return_url},
        # Without a start, the time would run from when the customer picks a method.
        "expiry": {
            "start_time": times.now().astimezone(WIB).strftime("%Y-%m-%d %H:%M:%S %z"),
            "duration": _minutes_left(order),
            "unit": "minute",
        },
    }
    if order.method == "card":
        page["credit_card"] = {"secure": True, "save_card": order.save_method}
    if order.save_method:
        # Not the customer's id: Snap would offer their card to whoever holds a later invoice's link.
        page["user_id"] = order.reference
    return page


def notification_header(callback_url: str) -> dict[str, str]:
    """Empty for a URL that Midtrans cannot call, which leaves the one in its dashboard in force."""
    url = urlsplit(callback_url)
    usable = callback_url.isascii() and url.port in (None, 80, 443) and _is_public(url.hostname or "")
    return {"X-Override-Notification": callback_url} if usable else {}


def _is_public(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return "." in host and not host.endswith(PRIVATE_SUFFIXES)


def _transaction(order: Order) -> dict[str, Any]:
    # No currency is sent, so any other would be charged as rupiah.
    if order.currency != "IDR":
        raise ProviderRefused("currency_not_supported", "Midtrans takes only IDR.")
    return {"transaction_details": {"order_id": order.reference, "gross_amount": order.amount}}


def _core_method(order: Order) -> dict[str, Any]:
    if order.method == "qris":
        return {"payment_type": "qris", "qris": {"acquirer": "gopay"}}
    if order.channel == "permata":
        return {"payment_type": "permata"}
    if order.channel == "mandiri":
        # A label and its value, for an ATM's screen.
        shown = order.description.encode("ascii", "ignore").decode().strip()[:30] or order.reference[:30]
        return {"payment_type": "echannel", "echannel": {"bill_info1": "Bayar:", "bill_info2": shown}}
    return {"payment_type": "bank_transfer", "bank_transfer": {"bank": order.channel}}


def _minutes_left(order: Order) -> int:
    return max(math.ceil((order.expires_at - times.now()) / timedelta(minutes=1)), SHORTEST_MINUTES)
