from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from dashboard.settings.key_access import FULL_ACCESS, LEVELS, resource_label, scope
from plugipay.core.ids import new_id
from plugipay.workspaces.scopes import ALL, RESOURCES


class KeyForm(DashboardForm):
    submission = forms.RegexField(r"^form_[0-9A-Z]{26}\Z", widget=forms.HiddenInput)
    name = forms.CharField(
        label=_("Key name"), max_length=100, help_text=_("Where it will be used, such as your online shop.")
    )
    access = forms.ChoiceField(
        label=_("Access"),
        widget=forms.RadioSelect,
        choices=[("full", FULL_ACCESS), ("limited", _("Only what I choose"))],
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data, initial={"submission": new_id("form"), "access": "full"})
        for resource in RESOURCES:
            self.fields[f"level_{resource}"] = forms.ChoiceField(
                label=resource_label(resource), choices=list(LEVELS.items()), required=False
            )

    def levels(self) -> list[forms.BoundField]:
        return [self[f"level_{resource}"] for resource in RESOURCES]

    def clean(self) -> None:
        if self.cleaned_data.get("access") == "limited" and not self.scopes():
            self.add_error("access", _("Give the key access to at least one thing."))

    def scopes(self) -> list[str]:
        if self.cleaned_data["access"] == "full":
            return [ALL]
        return [
            scope(resource, access)
            for resource in RESOURCES
            for access in self.cleaned_data.get(f"level_{resource}", "").split()
        ]
