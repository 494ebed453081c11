"""The filters of the list of payments, read from the URL."""

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from dashboard.invoices.filters import DocumentFilters
from dashboard.payments.selectors import paid_between, search_payments
from invoices.models import Payment
from plugipay.core.db.filters import filter_given
from plugipay.documents.methods import METHOD_LABELS
from plugipay.workspaces.tenancy import Tenant

STATUSES = {
    "": (_("All"), Q()),
    "received": (_("Received, not refunded"), Q(reversed_at=None, amount_refunded=0)),
    "refunded": (_("Refunded, fully or partly"), Q(amount_refunded__gt=0)),
    "reversed": (_("Taken back or reversed"), Q(reversed_at__isnull=False)),
}


class PaymentFilters(DocumentFilters):
    method = forms.ChoiceField(
        label=_("Payment method"), choices=[("", _("All")), *METHOD_LABELS.items()], required=False
    )

    def __init__(self, tenant: Tenant, query: QueryDict) -> None:
        super().__init__(tenant, query)
        self.fields["q"].widget.attrs["placeholder"] = _("Customer, amount or reference")
        choices = [(value, label) for value, (label, _condition) in STATUSES.items()]
        self.fields["status"] = forms.ChoiceField(label=_("Status"), choices=choices, required=False)

    def payments(self) -> QuerySet[Payment]:
        if not self.is_valid():
            return Payment.within(self.tenant).none()
        text = self.cleaned_data["q"]
        found = search_payments(self.tenant, text) if text else Payment.within(self.tenant)
        return filter_given(
            found.filter(STATUSES[self.cleaned_data["status"]][1], paid_between(self.tenant, *self.period)),
            method=self.cleaned_data["method"] or None,
            customer=self.cleaned_data["customer"],
        )
