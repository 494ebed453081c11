"""Checking the books against each other. Each app adds the checks for its own records."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import TypeVar

from django.db.models import Count, Model, Q, QuerySet, Sum

from plugipay.core import models as core
from plugipay.core.counters import document_number
from plugipay.core.db.snapshot import consistent_read
from plugipay.core.hooks import Hook
from plugipay.ledger.models import LedgerEntry, RunningTotal
from plugipay.ledger.references import CASH_KINDS, REFERENCE_COLUMNS, REFUND_KINDS, Kind, is_defining_row
from plugipay.ledger.running_totals import Part, added_up, collected_in_ledger, parts_in
from plugipay.ledger.selectors import SIGNED_AMOUNT
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tenancy import Mode, Tenant

BATCH_SIZE = 500

Row = TypeVar("Row", bound=Model)
# Net debit by account code and currency.
Postings = Counter[tuple[str, str]]

# Each receiver yields a sentence for every discrepancy that it finds.
book_checks: Hook[[Tenant], Iterable[str]] = Hook()
# Each receiver gives a ledger source type, and the tenant's rows that are such sources.
ledger_sources: Hook[[Tenant], tuple[str, QuerySet]] = Hook()
# Each receiver works out afresh what its records add to the running totals.
total_sources: Hook[[Tenant], Iterable[Part]] = Hook()


def find_discrepancies() -> list[str]:
    with consistent_read():
        return [
            f"{workspace.pk} ({mode}): {problem}"
            for workspace in Workspace.objects.order_by("pk")
            for mode in Mode.values
            for problem in _tenant_discrepancies(Tenant(workspace, mode))
        ]


def _tenant_discrepancies(tenant: Tenant) -> Iterator[str]:
    entries = LedgerEntry.within(tenant)
    for tx_id, currency, net in (
        entries.values_list("tx_id", "currency").annotate(net=Sum(SIGNED_AMOUNT)).exclude(net=0)
    ):
        yield f"ledger transaction {tx_id} is out of balance by {net} {currency}"
    for source_type, sources in ledger_sources(tenant):
        entries = entries.exclude(source_type=source_type, source_id__in=sources.values("id"))
    for tx_id, source_id in entries.values_list("tx_id", "source_id").distinct():
        yield f"ledger transaction {tx_id} is for {source_id}, which does not exist"
    yield from _kind_discrepancies(tenant)
    for problems in book_checks(tenant):
        yield from problems
    yield from _running_total_discrepancies(tenant)


def _kind_discrepancies(tenant: Tenant) -> Iterator[str]:
    entries = LedgerEntry.within(tenant).exclude(kind=Kind.OTHER)
    # A row that says something else than the rest of its transaction falls into a group of its own.
    groups = entries.values("tx_id", "kind", *REFERENCE_COLUMNS)
    for group in groups.annotate(defining=Count("pk", filter=is_defining_row())).filter(defining=0):
        yield f"ledger transaction {group['tx_id']} has rows that do not fit their kind, or each other"
    needed_by = {"payment": CASH_KINDS, "credit_note": [Kind.CREDIT_NOTE], "refund": REFUND_KINDS}
    for record, kinds in needed_by.items():
        needs, names = Q(kind__in=kinds), Q(**{f"{record}_id__isnull": False})
        yield from faulty_transactions(
            entries.filter(needs & ~names | ~needs & names), f"lacks its {record}_id, or should have none"
        )


def faulty_transactions(entries: QuerySet[LedgerEntry], fault: str) -> Iterator[str]:
    for tx_id in entries.values_list("tx_id", flat=True).distinct():
        yield f"ledger transaction {tx_id} {fault}"


def recounted_totals(tenant: Tenant) -> list[Part]:
    return added_up(chain(collected_in_ledger(tenant), *total_sources(tenant)))


def _running_total_discrepancies(tenant: Tenant) -> Iterator[str]:
    kept = parts_in(RunningTotal.within(tenant).iterator())
    for gap in added_up(chain(kept, map(Part.undone, recounted_totals(tenant)))):
        yield (
            f"the running total {gap.measure} (bucket {gap.bucket}) is out by "
            f"{gap.amount} {gap.currency} and {gap.invoices} invoices"
        )


def in_batches(rows: QuerySet[Row]) -> Iterator[list[Row]]:
    remaining = rows.iterator(chunk_size=BATCH_SIZE)
    while batch := list(islice(remaining, BATCH_SIZE)):
        yield batch


def postings_by_source(tenant: Tenant, source_ids: Sequence[str]) -> Mapping[str, Postings]:
    posted: dict[str, Postings] = defaultdict(Counter)
    for entry in LedgerEntry.within(tenant).filter(source_id__in=source_ids):
        posted[entry.source_id][entry.code, entry.currency] += entry.signed_amount
    return posted


def in_currency(currency: str, net_debits: Mapping[str, int]) -> Postings:
    return Counter({(code, currency): amount for code, amount in net_debits.items()})


def posting_discrepancies(posted: Postings, implied: Postings) -> Iterator[str]:
    """Compare a record's postings with the net debit that it implies for each account."""
    for account in sorted(posted.keys() | implied.keys()):
        if posted[account] != implied[account]:
            yield f"has {posted[account]} {account[1]} in the ledger's {account[0]}, not {implied[account]}"


def numbering_discrepancies(
    series: str, prefix: str, numbered: Iterable[tuple[int, str, datetime]]
) -> Iterator[str]:
    """Check `(sequence, number, when it was taken)` rows, in order, against their counter."""
    last = 0
    for sequence, number, moment in numbered:
        if sequence != last + 1:
            yield f"numbers jump from {last} to {sequence} at {number}"
        if number != document_number(prefix, moment, sequence):
            yield f"{number} should be numbered {document_number(prefix, moment, sequence)}"
        last = sequence
    taken = core.Counter.objects.filter(series=series).values_list("value", flat=True).first() or 0
    if taken != last:
        yield f"the counter {series} stands at {taken}, but the last number is {last}"
