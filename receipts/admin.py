from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from plugipay.core.admin_base import column, moment, money, section
from plugipay.documents.admin_base import DocumentAdmin
from plugipay.documents.data import Document
from plugipay.documents.methods import method_label
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS, audit_trail
from receipts.models import Receipt
from receipts.selectors import receipt_document
from receipts.services.send import send_receipt

AMOUNT = money("amount", "amount")
ISSUED = moment("issued_at", "issued")
METHOD = column("method", "method", lambda receipt: method_label(receipt.method))


@admin.register(Receipt)
class ReceiptAdmin(DocumentAdmin):
    list_display = ["number", "customer", AMOUNT, METHOD, ISSUED, *TENANT_COLUMNS]
    list_select_related = ["customer", "workspace"]
    list_filter = [*TENANT_FILTERS, "currency", "issued_at"]
    search_fields = ["id", "number", "source_id", "customer__name", "customer__email"]
    ordering = ["-issued_at", "-sequence"]
    fieldsets = [
        (None, {"fields": ["id", "customer", *TENANT_COLUMNS, ISSUED, moment("voided_at", "voided")]}),
        (
            "Payment",
            {"fields": [AMOUNT, money("tax_amount", "tax included"), METHOD, "adapter", "source_id"]},
        ),
        ("Last email", {"fields": ["emailed_to", moment("emailed_at", "emailed")]}),
        section("Audit trail", audit_trail),
    ]
    actions = ["resend"]
    amount_field = "amount"

    def document(self, row: Receipt) -> Document:
        return receipt_document(row)

    def buttons(self, row: Receipt) -> list[str]:
        return [] if row.voided_at else ["resend"]

    @admin.action(description="Re-send", permissions=["act"])
    def resend(self, request: HttpRequest, receipts: QuerySet[Receipt]) -> HttpResponse | None:
        warning = "The customer gets the receipt and its PDF by email."
        return self.confirm_and_run(
            request, receipts, send_receipt, warning=warning, done="is queued to send"
        )
