"""Reading a Midtrans transaction, which has one shape in a charge's answer, a status and a notification."""

from collections.abc import Mapping
from datetime import datetime, timedelta, timezone
from typing import Any

from payments.adapters.http import from_major_units
from payments.adapters.midtrans.channels import BANKS, uses_snap
from payments.adapters.protocol import Instructions, Order, ProviderPayment, SavedCard, State

Transaction = Mapping[str, Any]

WIB = timezone(timedelta(hours=7))
FAILED = ("deny", "failure", "cancel")
RETURNED = ("refund", "partial_refund", "chargeback", "partial_chargeback")
BRANDS = {"4": "Visa", "5": "Mastercard", "2": "Mastercard", "34": "Amex", "37": "Amex", "35": "JCB"}


def status_of(transaction: Transaction) -> str:
    return str(transaction.get("transaction_status", "")).lower()


def state_of(transaction: Transaction) -> State:
    status, fraud = status_of(transaction), str(transaction.get("fraud_status") or "accept").lower()
    if status in RETURNED or (status in ("settlement", "capture") and fraud == "accept"):
        return State.PAID
    if status in FAILED or fraud == "deny":
        return State.FAILED
    return State.EXPIRED if status == "expire" else State.PENDING


def payment_in(transaction: Transaction, order: Order) -> ProviderPayment | None:
    """A failed one counts as reversed, since a settlement can turn into a denial."""
    state, status = state_of(transaction), status_of(transaction)
    if state not in (State.PAID, State.FAILED) or not transaction.get("transaction_id"):
        return None
    currency = transaction.get("currency") or "IDR"
    gross = from_major_units(transaction.get("gross_amount"), currency)
    amount = gross - _added_fee(transaction, currency)
    # The customer cannot name an amount on Snap, so only a promotion makes it lower than the order's.
    discount = max(order.amount - amount, 0) if uses_snap(order) and currency == order.currency else 0
    returned = from_major_units(transaction.get("refund_amount") or 0, currency)
    return ProviderPayment(
        id=transaction["transaction_id"],
        amount=amount,
        currency=currency,
        paid_at=paid_at(transaction),
        returned=max(returned, gross) if status == "refund" else returned,
        reversed=state == State.FAILED or status == "chargeback",
        fee=gross - amount,
        discount=discount,
    )


def _added_fee(transaction: Transaction, currency: str) -> int:
    """Midtrans states it in either of two places."""
    for holder in (transaction, transaction.get("metadata") or {}):
        parts = (holder.get("extra_info") or {}).get("gross_amount_info") or {}
        if fee := parts.get("customer_imposed_payment_fee"):
            return from_major_units(fee, currency)
    return 0


def paid_at(transaction: Transaction) -> datetime | None:
    # A card is paid when it is charged, and settles a day later.
    is_card = transaction.get("payment_type") == "credit_card"
    return moment(transaction.get("transaction_time" if is_card else "settlement_time"))


def instructions_in(transaction: Transaction, order: Order, core_url: str) -> Instructions:
    if order.method == "qris":
        # A status has no link to the image, so it is built for when the charge's answer was lost.
        image = f"{core_url}/v2/qris/{transaction.get('transaction_id')}/qr-code"
        return Instructions(qr_string=transaction.get("qr_string"), qr_image_url=image)
    accounts = transaction.get("va_numbers") or [{}]
    number = accounts[0].get("va_number") or transaction.get("permata_va_number")
    return Instructions(
        bank=BANKS.get(order.channel),
        account_number=number or transaction.get("bill_key"),
        biller_code=transaction.get("biller_code"),
    )


def saved_card_in(transaction: Transaction, notification: Transaction) -> SavedCard | None:
    """Only the notification is documented to carry the token. If that goes missing, no card is saved."""
    same = notification.get("transaction_id") == transaction.get("transaction_id")
    source = notification if same and not transaction.get("saved_token_id") else transaction
    if not source.get("saved_token_id"):
        return None
    masked = str(transaction.get("masked_card", ""))
    return SavedCard(
        token=str(source["saved_token_id"]),
        brand=BRANDS.get(masked[:2]) or BRANDS.get(masked[:1]),
        last4=masked[-4:] or None,
        expires_at=moment(source.get("saved_token_id_expired_at")),
    )


def moment(stated: object) -> datetime | None:
    """Midtrans writes Jakarta time, with no offset."""
    try:
        parsed = datetime.fromisoformat(str(stated))
    except ValueError:
        return None
    return parsed.replace(tzinfo=parsed.tzinfo or WIB)
