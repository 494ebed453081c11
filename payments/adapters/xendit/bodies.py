"""What we send to Xendit."""

import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from payments.adapters.protocol import Order, RefundOrder
from payments.adapters.xendit.channels import COUNTRY
from payments.adapters.xendit.client import Record
from plugipay.core import times
from plugipay.core.currencies import EXPONENTS

# Xendit refuses a session that lasts under ten minutes.
SHORTEST_SESSION = timedelta(minutes=11)
CARD_KEPT_FOR = timedelta(days=3650)
REFUND_REASONS = {
    "requested_by_customer": "REQUESTED_BY_CUSTOMER",
    "duplicate": "DUPLICATE",
    "fraudulent": "FRAUDULENT",
}


def session_body(order: Order, channels: Sequence[str]) -> Record:
    body: Record = {
        "reference_id": order.reference,
        "session_type": "PAY",
        "mode": "PAYMENT_LINK",
        "amount": _major_units(order.amount, order.currency),
        "currency": order.currency,
        "country": COUNTRY,
        "description": order.description,
        "allowed_payment_channels": list(channels),
        "expires_at": times.iso(max(order.expires_at, times.now() + SHORTEST_SESSION)),
    }
    if order.return_url.startswith("https://"):
        body["success_return_url"] = body["cancel_return_url"] = order.return_url
    if order.save_method:
        # The customer has already agreed, on our page.
        body["allow_save_payment_method"] = "FORCED"
        body["customer"] = _customer(order)
        body["channel_properties"] = {"cards": _card_on_file()}
    return body


def charge_body(order: Order, token: str, *, skip_three_ds: bool) -> Record:
    return {
        "reference_id": order.reference,
        "type": "PAY",
        "country": COUNTRY,
        "currency": order.currency,
        "request_amount": _major_units(order.amount, order.currency),
        "payment_token_id": token,
        "description": order.description,
        "channel_properties": _card_on_file() | ({"skip_three_ds": True} if skip_three_ds else {}),
    }


def refund_body(refund: RefundOrder, request_id: str) -> Record:
    return {
        "reference_id": refund.reference,
        "payment_request_id": request_id,
        "amount": _major_units(refund.amount, refund.currency),
        "currency": refund.currency,
        "reason": REFUND_REASONS.get(refund.reason, "OTHERS"),
    }


def _customer(order: Order) -> Record:
    # Xendit refuses a customer reference that it has seen, and punctuation in either field.
    name = " ".join(re.findall(r"[A-Za-z0-9]+", order.customer_name or ""))[:50].strip()
    return {
        "type": "INDIVIDUAL",
        "reference_id": order.reference.replace("_", ""),
        "individual_detail": {"given_names": name or "Customer"},
    }


def _card_on_file() -> Record:
    until = (times.now() + CARD_KEPT_FOR).date().isoformat()
    return {
        "card_on_file_type": "MERCHANT_UNSCHEDULED",
        "recurring_configuration": {"recurring_expiry": until, "recurring_frequency": 1},
    }


def _major_units(amount: int, currency: str) -> int | float:
    """JSON has no decimal type. A float prints up to fifteen digits exactly."""
    return float(Decimal(amount).scaleb(-EXPONENTS[currency])) if EXPONENTS[currency] else amount
