from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, DayField, TextField
from invoices.models import Invoice
from plugipay.documents.methods import METHOD_LABELS
from plugipay.documents.selectors import effective_config


class SendForm(DashboardForm):
    to = forms.EmailField(label=_("Send to"), max_length=254)


class PaymentForm(DashboardForm):
    paid_at = DayField(label=_("Date paid"), initial=timezone.localdate)
    method = forms.ChoiceField(label=_("Payment method"), choices=list(METHOD_LABELS.items()))
    reference = TextField(
        label=_("Reference"), max_length=255, help_text=_("Optional. It is printed on the receipt.")
    )
    email_receipt = forms.BooleanField(required=False, initial=True)

    def __init__(self, invoice: Invoice, data: Any = None) -> None:
        super().__init__(data)
        email = invoice.customer.email
        if email and effective_config(invoice.tenant, "receipt")["autoSend"]:
            self.fields["email_receipt"].label = _("Email the receipt to %(email)s") % {"email": email}
        else:
            del self.fields["email_receipt"]


class DuplicateForm(DashboardForm):
    token = forms.CharField(widget=forms.HiddenInput, max_length=64)
