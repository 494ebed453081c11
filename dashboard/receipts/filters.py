from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from dashboard.invoices.filters import DocumentFilters
from invoices.search import invoice_ids_numbered
from plugipay.core.db.filters import filter_given
from plugipay.core.db.first_rows import either
from plugipay.search.documents import document_matches
from receipts.models import RECEIPT_DATES, Receipt


class ReceiptFilters(DocumentFilters):
    tabs = [("", _("Valid")), ("void", _("Voided"))]

    def clean_status(self) -> str | None:
        if self.cleaned_data["status"] not in (None, "void"):
            raise forms.ValidationError(_("There is no such status. Choose one of the tabs."))
        return self.cleaned_data["status"]

    def receipts(self) -> QuerySet[Receipt]:
        found, alternatives = self.receipts_and_alternatives()
        return found.filter(either(alternatives))

    def receipts_and_alternatives(self) -> tuple[QuerySet[Receipt], list[Q]]:
        """For paging: the receipts wanted are those of the first that meet any of the second."""
        receipts = Receipt.within(self.tenant)
        if not self.is_valid():
            return receipts.none(), []
        receipts = filter_given(
            receipts.filter(RECEIPT_DATES.between(self.tenant, *self.period)),
            customer=self.cleaned_data["customer"],
            voided_at__isnull=not self.cleaned_data["status"],
        )
        if not (text := self.cleaned_data["q"]):
            return receipts, []
        ways = document_matches(self.tenant, text, "amount")
        # Bare digits are a receipt's own number.
        if not text.lstrip("#").isdigit() and (invoice_ids := invoice_ids_numbered(self.tenant, text)):
            ways.append(Q(source_id__in=invoice_ids))
        return receipts, ways
