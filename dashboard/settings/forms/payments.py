from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, TextField
from plugipay.workspaces.models import Workspace


class InstructionsForm(DashboardForm):
    instructions = TextField(
        label=_("How should customers pay you?"),
        rows=4,
        max_length=2000,
        help_text=_(
            "For example your bank, account number and account name. New invoices show it under Terms."
        ),
    )


class PayModeForm(DashboardForm):
    default_pay_mode = forms.ChoiceField(
        label=_("When a connected app pays an invoice without saying how"),
        widget=forms.RadioSelect,
        choices=[
            (Workspace.PayMode.RECORD, _("Record it as paid. The money reached you some other way.")),
            (Workspace.PayMode.CHARGE, _("Charge the customer's saved payment method.")),
        ],
    )
