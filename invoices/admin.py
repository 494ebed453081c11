from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from invoices.models import OUTSTANDING, PAYABLE, CreditNote, Invoice, Status
from invoices.selectors import credit_note_document, invoice_document
from invoices.services.finalize import finalize_invoice
from invoices.services.pay import record_payment
from invoices.services.send import send_invoice
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from plugipay.core.admin_base import amount, badge, json_block, link, moment, money, section, table, when
from plugipay.core.display import quantity
from plugipay.documents.admin_base import DocumentAdmin
from plugipay.documents.data import Document
from plugipay.documents.methods import METHOD_LABELS, method_label
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS, audit_trail
from receipts.selectors import receipt_for_source

STATUS = badge("status")
TOTAL = money("total", "total")
AMOUNT_DUE = money("amount_due", "amount due")
DUE = moment("due_at", "due")
CREDITED = money("amount", "amount")
ISSUED = moment("created_at", "issued")
# Only which buttons to show: each service checks the state for itself.
BUTTONS = {
    "finalize": [Status.DRAFT],
    "send": [*PAYABLE, Status.PAID],
    "mark_paid": PAYABLE,
    "void": [Status.DRAFT, *OUTSTANDING],
    "write_off": OUTSTANDING,
}


class PaymentForm(forms.Form):
    paid_at = forms.DateField(
        label="Paid on",
        required=False,
        widget=forms.DateInput({"type": "date"}),
        help_text="Empty means now.",
    )
    method = forms.TypedChoiceField(
        choices=[("", "Not stated"), *METHOD_LABELS.items()], required=False, empty_value=None
    )
    reference = forms.CharField(max_length=255, required=False, empty_value=None)


@admin.register(Invoice)
class InvoiceAdmin(DocumentAdmin):
    list_display = ["number", "customer", STATUS, TOTAL, AMOUNT_DUE, DUE, *TENANT_COLUMNS]
    list_select_related = ["customer", "workspace"]
    list_filter = [*TENANT_FILTERS, "status", "currency", "created_at"]
    search_fields = ["id", "number", "customer__id", "customer__name", "customer__email"]
    ordering = ["-created_at", "-sequence"]
    fieldsets = [
        (None, {"fields": [(STATUS, "customer"), tuple(TENANT_COLUMNS), ("id", "receipt")]}),
        section("Lines", "line_items"),
        (
            "Amounts",
            {
                "fields": [
                    (money("subtotal", "subtotal"), money("discount", "discount")),
                    (money("tax", "tax added"), money("contained_tax", "tax in the total")),
                    (TOTAL, money("amount_paid", "amount paid")),
                    (money("amount_credited", "amount credited"), AMOUNT_DUE),
                ]
            },
        ),
        (
            "Details",
            {
                "fields": [
                    (moment("issued_at", "issued"), DUE),
                    (moment("paid_at", "paid"), moment("voided_at", "voided")),
                    "memo",
                    json_block("metadata", "metadata"),
                ]
            },
        ),
        section("Payments", "payments_received"),
        section("Credit notes", "credit_notes_issued"),
        section("Audit trail", audit_trail),
    ]
    actions = list(BUTTONS)
    amount_field = "amount_due"

    def document(self, row: Invoice) -> Document:
        return invoice_document(row)

    def buttons(self, row: Invoice) -> list[str]:
        return [
            name
            for name, states in BUTTONS.items()
            if row.status in states and not (name == "void" and row.amount_paid)
        ]

    def receipt(self, invoice: Invoice) -> str:
        receipt = receipt_for_source(invoice.tenant, invoice.id)
        return link(receipt) if receipt else "-"

    def line_items(self, invoice: Invoice) -> str:
        currency = invoice.currency
        rows = (
            [
                line.description,
                quantity(line.quantity, currency),
                amount(line.unit_amount, currency),
                amount(line.amount, currency),
            ]
            for line in invoice.lines.all()
        )
        return table(["Description", "Quantity", "Unit price", "Amount"], rows)

    def payments_received(self, invoice: Invoice) -> str:
        rows = (
            [
                when(payment.paid_at),
                method_label(payment.method) or "-",
                payment.adapter,
                payment.reference or "-",
                when(payment.reversed_at) if payment.reversed_at else "-",
                amount(payment.amount, payment.currency),
            ]
            for payment in invoice.payments.order_by("paid_at")
        )
        return table(["Paid", "Method", "Through", "Reference", "Reversed", "Amount"], rows)

    def credit_notes_issued(self, invoice: Invoice) -> str:
        rows = (
            [link(note), when(note.created_at), note.reason, amount(note.amount, note.currency)]
            for note in invoice.credit_notes.order_by("sequence")
        )
        return table(["Number", "Issued", "Reason", "Amount"], rows)

    @admin.action(description="Finalize", permissions=["act"])
    def finalize(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponse | None:
        warning = "A finalized invoice is owed, and can never be edited again."
        return self.confirm_and_run(request, invoices, finalize_invoice, warning=warning, done="is finalized")

    @admin.action(description="Send", permissions=["act"])
    def send(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponse | None:
        warning = "The customer gets the invoice and its PDF by email."
        return self.confirm_and_run(
            request, invoices, send_invoice, warning=warning, done="is queued to send"
        )

    @admin.action(description="Mark paid", permissions=["act"])
    def mark_paid(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponse | None:
        warning = "This books all that is due as received, and issues a receipt."
        return self.confirm_and_run(
            request, invoices, record_payment, warning=warning, done="is paid", options=PaymentForm
        )

    @admin.action(description="Void", permissions=["act"])
    def void(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponse | None:
        warning = "A void invoice keeps its number and can never be paid. This cannot be undone."
        return self.confirm_and_run(request, invoices, void_invoice, warning=warning, done="is now void")

    @admin.action(description="Write off", permissions=["act"])
    def write_off(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponse | None:
        warning = "The amount due moves to bad debt. Only a later payment reverses that."
        return self.confirm_and_run(
            request, invoices, write_off_invoice, warning=warning, done="is written off"
        )


@admin.register(CreditNote)
class CreditNoteAdmin(DocumentAdmin):
    list_display = ["number", "invoice", CREDITED, ISSUED, *TENANT_COLUMNS]
    list_select_related = ["invoice", "workspace"]
    list_filter = [*TENANT_FILTERS, "currency", "created_at"]
    search_fields = ["id", "number", "invoice__number"]
    ordering = ["-created_at", "-sequence"]
    fields = [
        "id",
        "invoice",
        *TENANT_COLUMNS,
        ISSUED,
        CREDITED,
        money("contained_tax", "tax included"),
        "reason",
    ]

    def document(self, row: CreditNote) -> Document:
        return credit_note_document(row)

    def buttons(self, row: CreditNote) -> list[str]:
        return []
