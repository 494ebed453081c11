"""A customer's account over a period, read from the ledger so that it cannot disagree with it."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from invoices.models import Invoice, Payment
from payments.models import Refund
from plugipay.core import times
from plugipay.core.currencies import HOME_CURRENCY
from plugipay.core.db.snapshot import consistent_read
from plugipay.core.db.sums import ExactSum
from plugipay.core.errors import InvalidInput
from plugipay.customers.models import Customer
from plugipay.documents.data import Movement, MovementKind, StatementDocument
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind
from plugipay.ledger.selectors import SIGNED_AMOUNT

MAX_MOVEMENTS = 2000

# The kinds of row that move `receivable`.
MOVEMENTS: dict[str, MovementKind] = {
    Kind.INVOICE: "invoice",
    Kind.PAYMENT: "payment",
    Kind.PAYMENT_REVERSAL: "payment_reversal",
    Kind.CREDIT_NOTE: "credit_note",
    Kind.VOID: "void",
    Kind.WRITE_OFF: "write_off",
    Kind.WRITE_OFF_REVERSAL: "write_off_reversal",
}


def statement_document(customer: Customer, *, start: date, end: date, currency: str) -> StatementDocument:
    """Both days are included, in the workspace's zone."""
    if end < start:
        raise InvalidInput(_("The period ends before it starts."), field="to")
    workspace, currency = customer.workspace, currency.upper()
    opens, closes = times.start_of_day(start, workspace.zone), times.end_of_day(end, workspace.zone)
    owed = _entries(customer, accounts.RECEIVABLE, currency, _invoices(customer).values("id"))
    with consistent_read():
        in_period = owed.filter(posted_at__range=(opens, closes)).order_by("posted_at", "sequence")
        entries = list(in_period[: MAX_MOVEMENTS + 1])
        if len(entries) > MAX_MOVEMENTS:
            message = _("A statement holds at most %(limit)s movements. Choose a shorter period.")
            raise InvalidInput(message % {"limit": MAX_MOVEMENTS}, field="from")
        opening = _net(owed.filter(posted_at__lt=opens))
        payments = _payments(customer).filter(paid_at__range=(opens, closes))
        movements = list(_movements(entries, opening, payments))
        credit_held = _credit_held(customer, currency, closes)
    return StatementDocument(
        id=customer.id,
        number=f"SOA-{currency}-{start:%Y%m%d}-{end:%Y%m%d}",
        is_test=customer.is_test,
        letterhead=letterhead_for(workspace, customer, effective_config(customer.tenant, "invoice")),
        currency=currency,
        lines=[],
        start=start,
        end=end,
        opening_balance=opening,
        movements=movements,
        total=movements[-1].balance if movements else opening,
        credit_held=credit_held,
    )


def requested_statement(
    customer: Customer, *, start: date | None = None, end: date | None = None, currency: str | None = None
) -> StatementDocument:
    """By default up to today, from the start of that year, in the currency last billed."""
    end = end or times.now().astimezone(customer.workspace.zone).date()
    if currency is None:
        billed = _invoices(customer).filter(issued_at__isnull=False).order_by("-sequence")
        currency = billed.values_list("currency", flat=True).first() or HOME_CURRENCY
    return statement_document(
        customer, start=start or end.replace(month=1, day=1), end=end, currency=currency
    )


def statement_currencies(customer: Customer) -> list[str]:
    billed = _invoices(customer).filter(issued_at__isnull=False).values_list("currency", flat=True)
    overpaid = _payments(customer).filter(excess__gt=0).values_list("currency", flat=True)
    return sorted(billed.union(overpaid)) or [HOME_CURRENCY]


def _movements(
    entries: Sequence[LedgerEntry], balance: int, payments: QuerySet[Payment]
) -> Iterator[Movement]:
    references: dict[str | None, str | None] = dict(payments.values_list("id", "reference"))
    for entry in entries:
        if entry.kind not in MOVEMENTS or entry.invoice_id is None or entry.source_number is None:
            raise ValueError(f"Ledger entry {entry.id} is no known movement.")
        is_payment = entry.kind == Kind.PAYMENT
        balance += entry.signed_amount
        yield Movement(
            kind=MOVEMENTS[entry.kind],
            at=entry.posted_at,
            invoice_id=entry.invoice_id,
            invoice_number=entry.source_number,
            reference=references.get(entry.payment_id) if is_payment else entry.credit_note_number,
            amount=entry.signed_amount,
            balance=balance,
        )


def _credit_held(customer: Customer, currency: str, closes: datetime) -> int:
    overpaid = _payments(customer).filter(excess__gt=0)
    sources = (
        overpaid.values("invoice_id"),
        overpaid.filter(invoice=None).values("session_id"),
        Refund.within(customer.tenant).filter(payment__in=overpaid).values("id"),
    )
    return -sum(
        _net(_entries(customer, accounts.CUSTOMER_CREDIT, currency, ids).filter(posted_at__lte=closes))
        for ids in sources
    )


def _invoices(customer: Customer) -> QuerySet[Invoice]:
    return Invoice.within(customer.tenant).filter(customer=customer)


def _payments(customer: Customer) -> QuerySet[Payment]:
    return Payment.within(customer.tenant).filter(customer=customer)


def _entries(customer: Customer, code: str, currency: str, source_ids: QuerySet) -> QuerySet[LedgerEntry]:
    # The sources are the tenant's. Naming the tenant again would invite a scan of its whole ledger.
    return LedgerEntry.unscoped.filter(code=code, currency=currency, source_id__in=source_ids)


def _net(entries: QuerySet[LedgerEntry]) -> int:
    return int(entries.aggregate(net=ExactSum(SIGNED_AMOUNT, default=0))["net"])
