from typing import Any, ClassVar

from django.contrib import admin

from plugipay.core.admin_base import RecordAdmin, amount, moment
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import REFERENCE_COLUMNS
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS


@admin.register(LedgerEntry)
class LedgerEntryAdmin(RecordAdmin):
    list_display = [moment("posted_at", "posted"), "kind", "code", "debit", "credit", "memo", *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "kind", "code", "currency", "posted_at"]
    search_fields = ["id", "tx_id", "source_id", "memo", *REFERENCE_COLUMNS]
    ordering = ["-sequence"]
    fields: ClassVar[Any] = ["id", "tx_id", *list_display, "source_type", "source_id", *REFERENCE_COLUMNS]

    def debit(self, entry: LedgerEntry) -> str:
        return amount(entry.amount, entry.currency) if entry.signed_amount > 0 else ""

    def credit(self, entry: LedgerEntry) -> str:
        return amount(entry.amount, entry.currency) if entry.signed_amount < 0 else ""
