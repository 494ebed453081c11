"""Ledger entries as the list shows them, each with the page of what caused it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from dashboard.reports.labels import account_label, describe_entry
from invoices.services.postings import CHECKOUT_SOURCE_TYPE
from invoices.services.postings import SOURCE_TYPE as INVOICE_SOURCE_TYPE
from payments.models import Refund
from plugipay.ledger.models import LedgerEntry
from plugipay.workspaces.tenancy import Tenant

SOURCE_PAGES = {INVOICE_SOURCE_TYPE: "dashboard:invoice", CHECKOUT_SOURCE_TYPE: "dashboard:link"}


@dataclass(frozen=True)
class EntryRow:
    entry: LedgerEntry
    happening: str
    document: str
    account: str
    url: str | None


def entry_rows(tenant: Tenant, entries: Sequence[LedgerEntry]) -> list[EntryRow]:
    # A refund has no page of its own; it is shown on its payment's.
    refunds = Refund.within(tenant).filter(id__in={entry.source_id for entry in entries})
    refunded_payments = dict(refunds.values_list("id", "payment_id"))

    def url(entry: LedgerEntry) -> str | None:
        if payment_id := refunded_payments.get(entry.source_id):
            return reverse("dashboard:payment", args=[payment_id])
        page = SOURCE_PAGES.get(entry.source_type)
        return reverse(page, args=[entry.source_id]) if page else None

    return [
        EntryRow(entry, *describe_entry(entry), account_label(entry.code), url(entry)) for entry in entries
    ]
