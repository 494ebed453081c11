"""What each list's export holds. A document's customer is as it was printed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db.models import BigIntegerField, F, OuterRef, QuerySet, Subquery, Sum, TextField, Value
from django.db.models.expressions import Combinable
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce, NullIf
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from dashboard.payments.labels import provider_label, status_of
from dashboard.reports.labels import account_label, describe_entry
from invoices.models import Invoice, Payment, Status
from invoices.rows import billed_party, invoice_rows
from payments.models import Refund
from plugipay.customers.models import Customer
from plugipay.documents.methods import method_label
from plugipay.documents.rendering.sheet import invoice_status
from plugipay.ledger.models import LedgerEntry
from plugipay.spreadsheets import Column, Kind, walk
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tax import contained_tax
from receipts.models import Receipt

WIDE, NARROW = 32, 12


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[Column]
    rows: Iterable[Any]


def invoice_table(invoices: QuerySet[Invoice], workspace: Workspace) -> Table:
    def net_total(row: Any) -> int:
        return 0 if row.status == Status.VOID else row.total - row.amount_credited - row.amount_refunded

    def tax(row: Any) -> int:
        return 0 if row.status == Status.VOID else printed_tax(row) - row.tax_credited - row.tax_refunded

    def printed_tax(row: Any) -> int:
        if row.status != Status.DRAFT:
            return row.contained_tax
        return contained_tax(
            workspace, total=row.total, currency=row.currency, flat_tax=row.tax, exempt=row.tax_exempt
        ).amount

    statuses = {status: str(label) for status, label in Status.choices}
    nothing_due = invoice_status(Status.OPEN, amount_due=0).label

    def status(row: Any) -> str:
        return nothing_due if row.status == Status.OPEN and not row.amount_due else statuses[row.status]

    columns = [
        Column.of(_("Number"), Kind.IDENTIFIER, "number"),
        Column(_("Status"), Kind.TEXT, status, 16),
        Column(_("Customer"), Kind.TEXT, lambda row: billed_party(row)["name"], WIDE),
        Column(_("Email"), Kind.TEXT, lambda row: billed_party(row)["email"], WIDE),
        Column(_("NPWP or tax ID"), Kind.IDENTIFIER, lambda row: billed_party(row)["tax_id"]),
        Column.of(_("Currency"), Kind.TEXT, "currency", NARROW),
        Column(_("Before tax"), Kind.AMOUNT, lambda row: (net_total(row) - tax(row), row.currency)),
        Column(_("Tax"), Kind.AMOUNT, lambda row: (tax(row), row.currency)),
        Column.of(_("Total"), Kind.AMOUNT, "total"),
        Column.of(_("Amount paid"), Kind.AMOUNT, "amount_paid"),
        Column.of(_("Amount credited"), Kind.AMOUNT, "amount_credited"),
        Column.of(_("Amount due"), Kind.AMOUNT, "amount_due"),
        Column.of(_("Amount refunded"), Kind.AMOUNT, "amount_refunded"),
        Column.of(_("Created"), Kind.TIME, "created_at"),
        Column.of(_("Date of issue"), Kind.TIME, "issued_at"),
        Column.of(_("Due date"), Kind.DAY, "due_at"),
        Column.of(_("Date paid"), Kind.TIME, "paid_at"),
        Column.of(_("Date voided"), Kind.TIME, "voided_at"),
        Column.of(_("Memo"), Kind.TEXT, "memo", WIDE),
        Column(_("Net total"), Kind.AMOUNT, lambda row: (net_total(row), row.currency)),
        Column(_("Tax as printed"), Kind.AMOUNT, lambda row: (printed_tax(row), row.currency)),
        Column.of(_("Tax credited"), Kind.AMOUNT, "tax_credited"),
        Column.of(_("Tax refunded"), Kind.AMOUNT, "tax_refunded"),
    ]
    rows = invoice_rows(
        invoices,
        *("number", "status", "currency", "memo", "tax", "tax_exempt", "contained_tax", "total"),
        *("amount_paid", "amount_credited", "amount_due", "amount_refunded", "tax_credited", "tax_refunded"),
        *("created_at", "issued_at", "due_at", "paid_at", "voided_at"),
    )
    return Table(_("Invoices"), columns, walk(rows))


def receipt_table(receipts: QuerySet[Receipt]) -> Table:
    def customer(row: Any, detail: str) -> str | None:
        return (row.snapshot__letterhead__customer or {}).get(detail)

    def net_total(row: Any) -> int:
        return 0 if row.voided_at else row.amount - row.amount_refunded

    def tax(row: Any) -> int:
        return 0 if row.voided_at else row.tax_amount - row.tax_refunded

    columns = [
        Column.of(_("Number"), Kind.IDENTIFIER, "number", 26),
        Column.of(_("Invoice"), Kind.IDENTIFIER, "invoice_number"),
        Column(_("Customer"), Kind.TEXT, lambda row: customer(row, "name"), WIDE),
        Column(_("Email"), Kind.TEXT, lambda row: customer(row, "email"), WIDE),
        Column(_("NPWP or tax ID"), Kind.IDENTIFIER, lambda row: customer(row, "tax_id")),
        Column.of(_("Currency"), Kind.TEXT, "currency", NARROW),
        Column(_("Before tax"), Kind.AMOUNT, lambda row: (net_total(row) - tax(row), row.currency)),
        Column(_("Tax"), Kind.AMOUNT, lambda row: (tax(row), row.currency)),
        Column.of(_("Total"), Kind.AMOUNT, "amount"),
        Column(_("Payment method"), Kind.TEXT, lambda row: method_label(row.method)),
        Column.of(_("Reference"), Kind.IDENTIFIER, "payment_reference"),
        Column(_("Date paid"), Kind.TIME, lambda row: parse_datetime(row.paid_at)),
        Column.of(_("Date of issue"), Kind.TIME, "issued_at"),
        Column.of(_("Date voided"), Kind.TIME, "voided_at"),
        Column.of(_("Amount refunded"), Kind.AMOUNT, "amount_refunded"),
        Column(_("Net total"), Kind.AMOUNT, lambda row: (net_total(row), row.currency)),
        Column.of(_("Tax as printed"), Kind.AMOUNT, "tax_amount"),
        Column.of(_("Tax refunded"), Kind.AMOUNT, "tax_refunded"),
    ]
    # Only these parts of the snapshot, which also holds every line. SQLite spells a JSON null out.
    printed = {
        name: NullIf(KT(f"snapshot__{name}"), Value("null"), output_field=TextField())
        for name in ("invoice_number", "payment_reference", "paid_at")
    }
    refunded = {
        "amount_refunded": _refunded(F("amount") - F("from_credit") - F("beyond_payment")),
        "tax_refunded": _refunded(F("contained_tax")),
    }
    rows = receipts.annotate(**printed, **refunded).values_list(
        *("sequence", "number", "currency", "amount", "tax_amount", "method", "issued_at", "voided_at"),
        *("snapshot__letterhead__customer", *printed, *refunded),
        named=True,
    )
    return Table(_("Receipts"), columns, walk(rows))


def _refunded(figure: Combinable) -> Coalesce:
    """Its sum over the refunds of a receipt's source, which is an invoice or a checkout session."""
    refunds = Refund.unscoped.filter(status=Refund.Status.SUCCEEDED)
    sums = (
        Subquery(
            refunds.filter(**{link: OuterRef("source_id")})
            .values(link)
            .annotate(sum=Sum(figure))
            .values("sum")
        )
        for link in ("payment__invoice_id", "payment__session_id")
    )
    # PostgreSQL's sum is a decimal.
    return Coalesce(*(Cast(each, BigIntegerField()) for each in sums), 0, output_field=BigIntegerField())


def payment_table(payments: QuerySet[Payment]) -> Table:
    link = _("Payment link")
    columns = [
        Column.of(_("Date paid"), Kind.TIME, "paid_at"),
        Column(_("Status"), Kind.TEXT, lambda row: status_of(row)[0]),
        Column.of(_("Customer"), Kind.TEXT, "customer_name", WIDE),
        Column.of(_("Email"), Kind.TEXT, "customer_email", WIDE),
        Column(_("For"), Kind.IDENTIFIER, lambda row: row.invoice_number or link),
        Column.of(_("Currency"), Kind.TEXT, "currency", NARROW),
        Column.of(_("Amount"), Kind.AMOUNT, "amount"),
        Column.of(_("Amount refunded"), Kind.AMOUNT, "amount_refunded"),
        Column.of(_("Held as credit"), Kind.AMOUNT, "credit_left"),
        Column(_("Payment method"), Kind.TEXT, lambda row: method_label(row.method)),
        Column(_("Provider"), Kind.TEXT, lambda row: provider_label(row.adapter)),
        Column.of(_("Reference"), Kind.IDENTIFIER, "reference"),
        Column.of(_("Date taken back"), Kind.TIME, "reversed_at"),
    ]
    rows = payments.annotate(
        customer_name=F("customer__name"),
        customer_email=F("customer__email"),
        invoice_number=F("invoice__number"),
    )
    return Table(_("Payments"), columns, walk(rows, by="-id"))


def customer_table(customers: QuerySet[Customer]) -> Table:
    languages = dict(settings.LANGUAGES)
    columns = [
        Column.of(_("Name"), Kind.TEXT, "name", WIDE),
        Column.of(_("Email"), Kind.TEXT, "email", WIDE),
        Column.of(_("Phone"), Kind.IDENTIFIER, "phone"),
        Column.of(_("NPWP or tax ID"), Kind.IDENTIFIER, "tax_id"),
        Column.of(_("Billing address"), Kind.TEXT, "address", 48),
        Column(_("Language"), Kind.TEXT, lambda row: languages.get(row.locale)),
        Column.of(_("External ID"), Kind.IDENTIFIER, "external_id"),
        Column.of(_("Created"), Kind.TIME, "created_at"),
    ]
    return Table(_("Customers"), columns, walk(customers.defer("metadata"), by="-id"))


def ledger_table(entries: QuerySet[LedgerEntry]) -> Table:
    def side(direction: str) -> Callable[[LedgerEntry], tuple[int, str] | None]:
        return lambda row: (row.amount, row.currency) if row.direction == direction else None

    columns = [
        Column.of(_("Date"), Kind.TIME, "posted_at"),
        Column(_("What happened"), Kind.TEXT, lambda row: describe_entry(row)[0], WIDE),
        Column(_("For"), Kind.IDENTIFIER, lambda row: describe_entry(row)[1] or None),
        Column(_("Ledger account"), Kind.TEXT, lambda row: account_label(row.code), WIDE),
        Column.of(_("Currency"), Kind.TEXT, "currency", NARROW),
        Column(_("Debit"), Kind.AMOUNT, side(LedgerEntry.Direction.DEBIT)),
        Column(pgettext("ledger", "Credit"), Kind.AMOUNT, side(LedgerEntry.Direction.CREDIT)),
        Column.of(_("Account code"), Kind.IDENTIFIER, "code"),
        Column.of(_("Transaction"), Kind.IDENTIFIER, "tx_id", 36),
    ]
    return Table(_("Ledger"), columns, walk(entries, by="sequence"))
