from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from dashboard.invoices.filters import DocumentFilters
from invoices.search import invoice_ids_numbered
from plugipay.core.filters import filter_given
from receipts.models import Receipt
from receipts.search import search_receipts


class ReceiptFilters(DocumentFilters):
    tabs = [("", _("Valid")), ("void", _("Voided"))]

    def clean_status(self) -> str | None:
        if self.cleaned_data["status"] not in (None, "void"):
            raise forms.ValidationError(_("There is no such status. Choose one of the tabs."))
        return self.cleaned_data["status"]

    def receipts(self) -> QuerySet[Receipt]:
        receipts = Receipt.within(self.tenant)
        if not self.is_valid():
            return receipts.none()
        if text := self.cleaned_data["q"]:
            # Bare digits are a receipt's own number.
            invoice_ids = invoice_ids_numbered(self.tenant, text) if not text.lstrip("#").isdigit() else []
            receipts = search_receipts(self.tenant, text, source_ids=invoice_ids)
        receipts = receipts.filter(voided_at__isnull=not self.cleaned_data["status"])
        return filter_given(receipts, **self.shared_conditions("issued_at"))


class ReissueForm(DashboardForm):
    email = forms.BooleanField(label=_("Email the new receipt to the customer"), required=False)
