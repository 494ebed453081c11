import re

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from subscriptions.models import BillingRules
from subscriptions.services.rules import MAX_DAYS_UNTIL_DUE


class RulesForm(DashboardForm):
    retry_days = forms.CharField(
        label=_("Try again after these days"),
        required=False,
        max_length=100,
        help_text=_("Counted from the first failure, such as 1, 3, 7. Leave blank never to try again."),
    )
    after_last_retry = forms.ChoiceField(
        label=_("When the last attempt fails, cancel the subscription and"),
        choices=BillingRules.Ending.choices,
        widget=forms.RadioSelect,
    )
    days_until_due = forms.IntegerField(label=_("Days to pay"), min_value=0, max_value=MAX_DAYS_UNTIL_DUE)

    def clean_retry_days(self) -> list[int]:
        days = re.findall(r"[^\s,;]+", self.cleaned_data["retry_days"])
        if not all(day.isdecimal() for day in days):
            raise forms.ValidationError(_("Type whole days with commas between them, such as 1, 3, 7."))
        return sorted({int(day) for day in days})
