"""What a document says, in the active language. The PDF, printer, email and hosted page all lay this out.

A new kind of document needs a function here, and no new layout.
"""

from dataclasses import dataclass
from functools import singledispatch
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from plugipay.core.display import language, long_date, long_datetime, money, percent
from plugipay.documents.data import (
    BaseDocument,
    CreditNoteDocument,
    InvoiceDocument,
    ReceiptDocument,
    RefundDocument,
)
from plugipay.documents.methods import method_label
from plugipay.documents.rendering.terbilang import terbilang

DEFAULT_THANK_YOU = "Terima kasih — Thank you"
PAYABLE_STATUSES = ("open", "past_due", "uncollectible")


class Status(NamedTuple):
    label: str
    tone: Literal["neutral", "info", "success", "warning", "danger"]


class Fact(NamedTuple):
    label: str
    value: str


class Figure(NamedTuple):
    label: str
    amount: int
    # An aside explains the figure above it, and is no part of the sum.
    role: Literal["part", "sum", "aside"] = "part"


@dataclass(frozen=True, kw_only=True)
class Sheet:
    title: str
    status: Status
    headline: Figure
    headline_note: str
    customer_heading: str
    facts: list[Fact]
    totals: list[Figure]
    total_in_words: str | None
    is_payable: bool = False
    # Why the document must not be taken at face value.
    warning: str | None = None
    notes: list[Fact]
    thank_you: str | None
    tax_notice: str | None


@singledispatch
def sheet_for(document: BaseDocument) -> Sheet:
    raise TypeError(f"No sheet is registered for {type(document).__name__}.")


def invoice_status(status: str, amount_due: int | None = None) -> Status:
    if status == "open" and amount_due == 0:
        return Status(pgettext("document status", "Nothing due"), "neutral")
    return {
        "draft": Status(pgettext("document status", "Draft"), "neutral"),
        "open": Status(pgettext("document status", "Unpaid"), "info"),
        "past_due": Status(pgettext("document status", "Past due"), "danger"),
        "paid": Status(pgettext("document status", "Paid"), "success"),
        "void": Status(pgettext("document status", "Void"), "neutral"),
        "uncollectible": Status(pgettext("document status", "Written off"), "warning"),
    }[status]


@sheet_for.register
def _invoice_sheet(invoice: InvoiceDocument) -> Sheet:
    totals = _totals(invoice)
    amount_paid = Figure(_("Amount paid"), invoice.amount_paid)
    settled = [amount_paid] if invoice.amount_paid else []
    if invoice.amount_credited:
        # Beside a credit's minus sign, a payment without one would read as added.
        credited = Figure(_("Credit notes"), invoice.amount_credited)
        settled = [Figure(part.label, -part.amount) for part in (credited, *settled)]
    amount_due = Figure(_("Balance due") if settled else _("Amount due"), invoice.amount_due, "sum")
    if settled:
        totals += [*settled, amount_due]
    in_words = _in_words(invoice)
    if in_words and settled and invoice.amount_paid != invoice.total:
        # It prints under the balance, which is not the figure that it spells.
        in_words = f"{in_words} ({_('Total').lower()})"
    timing = [_invoice_timing(invoice)]
    if invoice.amount_refunded:
        totals.append(Figure(_("Refunded"), invoice.amount_refunded, "aside"))
        timing.append(_("%(amount)s refunded") % {"amount": money(invoice.amount_refunded, invoice.currency)})
    warnings = {
        "draft": _("This is a draft. It has not been issued and may still change."),
        "void": _("This invoice was voided. There is nothing to pay."),
    }
    return Sheet(
        title=_("Invoice"),
        status=invoice_status(invoice.status, invoice.amount_due),
        headline=amount_paid if invoice.status == "paid" else amount_due,
        headline_note=" · ".join(filter(None, timing)),
        customer_heading=_("Bill to"),
        facts=_given(
            (_("Invoice number"), invoice.number),
            (_("Date of issue"), long_date(invoice.issued_at) if invoice.issued_at else None),
            (_("Date created"), None if invoice.issued_at else long_date(invoice.created_at)),
            (_("Due date"), long_date(invoice.due_at) if invoice.due_at else _("Due on receipt")),
        ),
        totals=totals,
        total_in_words=in_words,
        is_payable=invoice.status in PAYABLE_STATUSES and invoice.amount_due > 0,
        warning=warnings.get(invoice.status),
        notes=_given((_("Memo"), invoice.memo), (_("Terms"), invoice.letterhead.terms_text)),
        thank_you=None,
        tax_notice=_("This invoice is not a Faktur Pajak.") if _shows_ppn(invoice) else None,
    )


@sheet_for.register
def _receipt_sheet(receipt: ReceiptDocument) -> Sheet:
    letterhead = receipt.letterhead
    totals, in_parts = _totals(receipt), len(receipt.payments) > 1
    if receipt.included_tax:
        label = _("Subtotal before %(tax)s") % {"tax": letterhead.tax_label}
        totals.append(Figure(label, receipt.total - receipt.included_tax, "aside"))
    return Sheet(
        title=_("Receipt"),
        status=invoice_status("void" if receipt.is_void else "paid"),
        headline=Figure(_("Amount paid"), receipt.total),
        headline_note=_("Paid on %(date)s") % {"date": long_date(receipt.paid_at)},
        customer_heading=_("Received from"),
        facts=_given(
            (_("Receipt number"), receipt.number),
            (_("Invoice number"), receipt.invoice_number),
            (_("Date paid"), long_datetime(receipt.paid_at)),
            (_("Payment method"), None if in_parts else method_label(receipt.method)),
            (_("Reference"), None if in_parts else receipt.payment_reference),
            (_("Cashier"), letterhead.cashier_label),
        ),
        totals=totals,
        total_in_words=_in_words(receipt),
        warning=_("This receipt was voided and is no longer proof of payment.") if receipt.is_void else None,
        notes=[Fact(_("Payments"), _payments(receipt))] if in_parts else [],
        thank_you=letterhead.thank_you_text or DEFAULT_THANK_YOU,
        tax_notice=_("This receipt is not a Faktur Pajak.") if _shows_ppn(receipt) else None,
    )


@sheet_for.register
def _refund_sheet(refund: RefundDocument) -> Sheet:
    return Sheet(
        title=_("Refund receipt"),
        status=Status(pgettext("document status", "Refunded"), "neutral"),
        headline=Figure(_("Amount refunded"), refund.total),
        headline_note=_("Refunded on %(date)s") % {"date": long_date(refund.refunded_at)},
        customer_heading=_("Refunded to"),
        facts=_given(
            (_("Refund number"), refund.number),
            (_("Invoice number"), refund.invoice_number),
            (_("Receipt number"), refund.receipt_number),
            (_("Payment method"), method_label(refund.method)),
        ),
        totals=_totals(refund),
        total_in_words=_in_words(refund),
        notes=[],
        thank_you=None,
        tax_notice=_("This receipt is not a Faktur Pajak.") if _shows_ppn(refund) else None,
    )


@sheet_for.register
def _credit_note_sheet(note: CreditNoteDocument) -> Sheet:
    return Sheet(
        title=_("Credit note"),
        status=Status(pgettext("document status", "Credited"), "neutral"),
        headline=Figure(_("Amount credited"), note.total),
        headline_note=_("Taken off invoice %(number)s") % {"number": note.invoice_number},
        customer_heading=_("Credited to"),
        facts=_given(
            (_("Credit note number"), note.number),
            (_("Invoice number"), note.invoice_number),
            (_("Date of issue"), long_date(note.issued_at)),
            (_("Then left to pay"), money(note.amount_still_due, note.currency)),
        ),
        totals=_totals(note),
        total_in_words=_in_words(note),
        notes=[],
        thank_you=None,
        tax_notice=_("This credit note is not a tax document.") if _shows_ppn(note) else None,
    )


def _payments(receipt: ReceiptDocument) -> str:
    rows = (
        (
            long_date(each.paid_at),
            money(each.amount, receipt.currency),
            method_label(each.method),
            each.reference,
        )
        for each in receipt.payments
    )
    return "\n".join(" · ".join(filter(None, row)) for row in rows)


def _invoice_timing(invoice: InvoiceDocument) -> str:
    if invoice.status == "paid":
        return _("Paid on %(date)s") % {"date": long_date(invoice.paid_at)} if invoice.paid_at else ""
    if invoice.status == "void":
        return _("Voided on %(date)s") % {"date": long_date(invoice.voided_at)} if invoice.voided_at else ""
    if invoice.status in PAYABLE_STATUSES and not invoice.amount_due:
        return _("There is nothing to pay.")
    if invoice.due_at is None:
        return _("Due on receipt")
    wording = _("Was due %(date)s") if invoice.status == "past_due" else _("Due %(date)s")
    return wording % {"date": long_date(invoice.due_at)}


def _totals(document: BaseDocument) -> list[Figure]:
    # A stored receipt or queued email may hold the tax as it was typed.
    document = document.as_booked()
    tax = document.letterhead.tax_label
    if document.tax_rate:
        tax = f"{tax} {percent(document.tax_rate)}"
    figures = []
    if document.discount or document.credited or document.added_tax:
        figures.append(Figure(_("Subtotal"), document.lines_total))
    if document.discount:
        figures.append(Figure(_("Discount"), -document.discount))
    if document.credited:
        before_tax = _("Credit notes before %(tax)s") % {"tax": document.letterhead.tax_label}
        figures.append(Figure(before_tax if document.added_tax else _("Credit notes"), -document.credited))
    if document.added_tax:
        figures.append(Figure(tax, document.added_tax))
    figures.append(Figure(_("Total"), document.total, "sum"))
    if document.included_tax:
        figures.append(Figure(_("Includes %(tax)s") % {"tax": tax}, document.included_tax, "aside"))
    return figures


def _shows_ppn(document: BaseDocument) -> bool:
    is_indonesian_tax = document.currency == "IDR" or "PPN" in document.letterhead.tax_label.upper()
    return is_indonesian_tax and bool(document.added_tax or document.included_tax)


def _in_words(document: BaseDocument) -> str | None:
    return terbilang(document.total, document.currency) if language() == "id" else None


def _given(*facts: tuple[str, str | None]) -> list[Fact]:
    return [Fact(label, value) for label, value in facts if value]
