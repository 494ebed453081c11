"""What a ledger row is, and which records it concerns."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from django.db.models import Q

from plugipay.core.hooks import Hook
from plugipay.ledger.accounts import BAD_DEBT, GATEWAY_PREFIX, RECEIVABLE
from plugipay.ledger.models import LedgerEntry
from plugipay.workspaces.tenancy import Tenant

Kind = LedgerEntry.Kind


@dataclass(frozen=True, kw_only=True)
class References:
    """All rows of a transaction share them, so what concerns several invoices is posted once for each."""

    source_number: str | None = None
    customer_id: str | None = None
    invoice_id: str | None = None
    payment_id: str | None = None
    credit_note_id: str | None = None
    credit_note_number: str | None = None
    refund_id: str | None = None


REFERENCE_COLUMNS = [field.name for field in fields(References)]

# Each receiver gives the references of a source type and id, if the source is its own.
source_references: Hook[[Tenant, str, str], References | None] = Hook()

# The row that every transaction of a kind has: its side, and how its account's code starts.
DEFINING_ROWS = {
    Kind.PAYMENT: ("debit", GATEWAY_PREFIX),
    Kind.PAYMENT_REVERSAL: ("credit", GATEWAY_PREFIX),
    Kind.WRITE_OFF: ("debit", BAD_DEBT),
    Kind.WRITE_OFF_REVERSAL: ("credit", BAD_DEBT),
    Kind.INVOICE: ("debit", RECEIVABLE),
    Kind.CREDIT_NOTE: ("credit", RECEIVABLE),
    Kind.VOID: ("credit", RECEIVABLE),
    Kind.REFUND: ("credit", GATEWAY_PREFIX),
    Kind.REFUND_REVERSAL: ("debit", GATEWAY_PREFIX),
}
REFUND_KINDS = (Kind.REFUND, Kind.REFUND_REVERSAL)
# What a statement must be able to show. Cash that moves without a payment's record is no payment.
RECEIVABLE_KINDS = (Kind.WRITE_OFF, Kind.WRITE_OFF_REVERSAL, Kind.INVOICE, Kind.CREDIT_NOTE)
CASH_KINDS = (Kind.PAYMENT, Kind.PAYMENT_REVERSAL, *REFUND_KINDS)


def is_defining_row() -> Q:
    rows = [
        Q(kind=kind, direction=side, code__startswith=code) for kind, (side, code) in DEFINING_ROWS.items()
    ]
    return Q(*rows, _connector=Q.OR)


def references_of(tenant: Tenant, source_type: str, source_id: str) -> References | None:
    """None for a source that no app knows."""
    return next(filter(None, source_references(tenant, source_type, source_id)), None)


def implied_kind(sides: Mapping[str, Mapping[str, int]], references: References) -> Kind:
    """The first that fits these amounts, which are by side and account code."""
    for kind in REFUND_KINDS if references.refund_id else RECEIVABLE_KINDS:
        side, prefix = DEFINING_ROWS[kind]
        if any(amount and code.startswith(prefix) for code, amount in sides[side].items()):
            return kind
    return Kind.OTHER
