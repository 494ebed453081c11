from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, TextField


class CustomerForm(DashboardForm):
    name = forms.CharField(label=_("Name"), max_length=255)
    email = forms.EmailField(
        label=_("Email"),
        max_length=254,
        required=False,
        empty_value=None,
        help_text=_("Invoices and receipts go here."),
    )
    phone = TextField(
        label=_("Phone"),
        max_length=40,
        widget=forms.TelInput,
        help_text=_("For sharing invoices on WhatsApp."),
    )
    address = TextField(label=_("Billing address"), max_length=500, rows=3)
    tax_id = TextField(label=_("NPWP or tax ID"), max_length=40)
    locale = forms.TypedChoiceField(
        label=_("Language of their documents"),
        choices=[("", _("Same as the workspace")), *settings.LANGUAGES],
        required=False,
        empty_value=None,
    )
