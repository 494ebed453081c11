from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import AmountField, DashboardForm, TextField, cleaned_amount, currency_choices
from subscriptions.models import Price, default_portal_features
from subscriptions.services.plans import MAX_TRIAL_DAYS, NewPrice

FEATURES = {
    "updatePaymentMethod": _("Change their card"),
    "selfServeCancel": _("Cancel their subscription"),
    "selfServePause": _("Pause and resume"),
    "selfServeUpgrade": _("Move to a higher price"),
    "selfServeDowngrade": _("Move to a lower price"),
}


def switched_on(features: dict[str, bool]) -> list[str]:
    return [name for name in FEATURES if features.get(name)]


class PriceForm(DashboardForm):
    unit_amount = AmountField(label=_("Price"))
    currency = forms.ChoiceField(label=_("Currency"), choices=currency_choices)
    tax_mode = forms.ChoiceField(
        label=_("Tax"),
        choices=Price.TaxMode.choices,
        help_text=_("This matters for rupiah prices, once PPN is switched on in Settings."),
    )

    def clean(self) -> None:
        if currency := self.cleaned_data.get("currency"):
            self.cleaned_data["unit_amount"] = cleaned_amount(self, "unit_amount", currency)

    def price(self) -> NewPrice:
        return NewPrice(**{name: self.cleaned_data[name] for name in PriceForm.base_fields})


class PlanForm(DashboardForm):
    name = forms.CharField(label=_("Name"), max_length=150, help_text=_("It is printed on each invoice."))
    description = TextField(label=_("Description"), rows=2, max_length=2000)
    trial_days = forms.IntegerField(
        label=_("Free trial, in days"), initial=0, min_value=0, max_value=MAX_TRIAL_DAYS
    )
    portal_features = forms.MultipleChoiceField(
        label=_("On their own page, customers can"),
        choices=list(FEATURES.items()),
        initial=switched_on(default_portal_features()),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def details(self) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in PlanForm.base_fields}
        return values | {"portal_features": {name: name in values["portal_features"] for name in FEATURES}}


class NewPlanForm(PlanForm, PriceForm):
    interval_count = forms.IntegerField(label=_("Bill every"), initial=1, min_value=1)
    interval = forms.ChoiceField(
        label=_("Unit of time"),
        initial="month",
        choices=[("day", _("Days")), ("week", _("Weeks")), ("month", _("Months")), ("year", _("Years"))],
    )
