from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from dashboard.payments.labels import provider_label
from payments.offers import METHODS, method_choices, method_support
from plugipay.documents.methods import method_label
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tenancy import Tenant


class MethodsForm(DashboardForm):
    """Only methods that can be taken now are asked about. The choices for the others are kept."""

    def __init__(self, tenant: Tenant, data: Any = None) -> None:
        super().__init__(data)
        self.support, self.saved = method_support(tenant), method_choices(tenant)
        for method, kinds in self.support.items():
            label = method_label(method)
            self.fields[method] = forms.BooleanField(
                label=label, required=False, initial=self._was_on(method)
            )
            if len(kinds) > 1:
                automatic = _("Automatic (%(provider)s)") % {"provider": provider_label(kinds[0])}
                self.fields[f"{method}_through"] = forms.ChoiceField(
                    label=_("Take %(method)s through") % {"method": label},
                    choices=[("", automatic), *((kind, provider_label(kind)) for kind in kinds)],
                    required=False,
                    initial=self.saved.adapters.get(method),
                )

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField | None, str]]:
        return [
            (self[method], self[f"{method}_through"] if len(kinds) > 1 else None, provider_label(kinds[0]))
            for method, kinds in self.support.items()
        ]

    def changes(self) -> dict[str, Any]:
        values = self.cleaned_data
        enabled = [method for method in METHODS if values.get(method, self._was_on(method))]
        through = {
            method: values.get(f"{method}_through", self.saved.adapters.get(method)) for method in METHODS
        }
        return {
            "enabled": None if len(enabled) == len(METHODS) else enabled,
            "adapters": {method: kind for method, kind in through.items() if kind},
        }

    def _was_on(self, method: str) -> bool:
        return self.saved.enabled is None or method in self.saved.enabled


class PayModeForm(DashboardForm):
    default_pay_mode = forms.ChoiceField(
        label=_("When a connected app pays an invoice without saying how"),
        widget=forms.RadioSelect,
        choices=[
            (Workspace.PayMode.RECORD, _("Record it as paid. The money reached you some other way.")),
            (Workspace.PayMode.CHARGE, _("Charge the customer's saved payment method.")),
        ],
    )


class LinksForm(DashboardForm):
    private_links = forms.BooleanField(
        label=_("Give new invoices and payment links a private link"),
        help_text=_("Otherwise anyone who knows an ID, such as from a ledger export, can open its page."),
        required=False,
    )
