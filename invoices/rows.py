"""Invoices as plain rows, for reading very many."""

from typing import Any

from django.db.models import QuerySet

from invoices.models import Invoice

PARTY_FIELDS = ("letterhead__customer", "customer__name", "customer__email", "customer__tax_id")


def invoice_rows(invoices: QuerySet[Invoice], *fields: str) -> QuerySet[Invoice, Any]:
    """Named tuples of these fields, and of what `walk` and `billed_party` need."""
    return invoices.values_list("sequence", *PARTY_FIELDS, *fields, named=True)


def billed_party(row: Any) -> dict[str, str | None]:
    """The customer's name, email and tax id as the invoice prints them: today's on a draft, else frozen."""
    return row.letterhead__customer or {
        "name": row.customer__name,
        "email": row.customer__email,
        "tax_id": row.customer__tax_id,
    }
