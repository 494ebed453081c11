from decimal import Decimal

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from dashboard.settings.forms.fields import PercentField


class TaxForm(DashboardForm):
    tax_enabled = forms.BooleanField(
        label=_("My prices include PPN"),
        required=False,
        help_text=_("Switch this on only if your business is registered to collect PPN (PKP)."),
    )
    tax_rate = PercentField(
        label=_("Rate"), help_text=_("Most goods and services come to 11 percent; luxury goods to 12.")
    )
    tax_label = forms.CharField(label=_("Name on documents"), max_length=40)

    def clean_tax_rate(self) -> Decimal:
        rate: Decimal = self.cleaned_data["tax_rate"]
        if self.cleaned_data["tax_enabled"] and not rate:
            raise forms.ValidationError(_("Type a rate above zero, or switch PPN off."))
        return rate
