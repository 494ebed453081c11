"""Ledger entries as the list shows them, each with the page of what caused it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from dashboard.reports.labels import account_label, describe_entry
from invoices.services.postings import CHECKOUT_SOURCE_TYPE
from invoices.services.postings import SOURCE_TYPE as INVOICE_SOURCE_TYPE
from plugipay.ledger.models import LedgerEntry

SOURCE_PAGES = {INVOICE_SOURCE_TYPE: "dashboard:invoice", CHECKOUT_SOURCE_TYPE: "dashboard:link"}


@dataclass(frozen=True)
class EntryRow:
    entry: LedgerEntry
    happening: str
    document: str
    account: str
    url: str | None


def entry_rows(entries: Sequence[LedgerEntry]) -> list[EntryRow]:
    return [
        EntryRow(entry, *describe_entry(entry), account_label(entry.code), _url(entry)) for entry in entries
    ]


def _url(entry: LedgerEntry) -> str | None:
    # A refund has no page of its own; it is shown on its payment's.
    if entry.refund_id:
        return reverse("dashboard:payment", args=[entry.payment_id])
    page = SOURCE_PAGES.get(entry.source_type)
    return reverse(page, args=[entry.source_id]) if page else None
