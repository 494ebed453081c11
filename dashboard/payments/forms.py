from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import AmountField, DashboardForm, TextField, cleaned_amount, currency_choices
from payments.models import Refund
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant

LISTED_CUSTOMERS = 200


class AmountForm(DashboardForm):
    def read_amount(self, currency: str) -> None:
        amount = cleaned_amount(self, "amount", currency)
        if amount == 0:
            self.add_error("amount", _("Type an amount above zero."))
        elif amount:
            self.cleaned_data["amount"] = amount


class RefundForm(AmountForm):
    amount = AmountField(label=_("Amount to refund"))
    reason = forms.ChoiceField(label=_("Reason"), choices=Refund.Reason.choices)
    by_hand = forms.BooleanField(
        label=_("I have sent this money back myself. Only record it."), required=False
    )

    def __init__(self, currency: str, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        self.currency = currency

    def clean(self) -> None:
        self.read_amount(self.currency)


class ConfirmTransferForm(DashboardForm):
    reference = TextField(
        label=_("Reference"), max_length=255, help_text=_("Optional. It is printed on the receipt.")
    )


class RejectTransferForm(DashboardForm):
    note = TextField(
        label=_("Note to the customer"), rows=3, max_length=500, help_text=_("Optional. Say what was wrong.")
    )


class LinkForm(AmountForm):
    description = forms.CharField(
        label=_("What is it for?"),
        max_length=255,
        help_text=_("The customer sees this, also on the receipt."),
    )
    amount = AmountField(label=_("Amount"))
    currency = forms.ChoiceField(label=_("Currency"), choices=currency_choices)
    customer_id = TextField(label=_("Customer"), max_length=100)
    days = forms.TypedChoiceField(
        label=_("Can be paid for"),
        coerce=int,
        initial=7,
        choices=[(1, _("1 day")), (7, _("7 days")), (30, _("30 days"))],
    )

    def __init__(self, tenant: Tenant, data: Any, customer_id: str | None) -> None:
        super().__init__(data, initial={"customer_id": customer_id})
        customers = Customer.within(tenant)
        asked = (data and data.get("customer_id")) or customer_id or ""
        chosen = customers.filter(id=asked) if asked.isprintable() else []
        listed = {each.id: str(each) for each in (*customers.order_by("-id")[:LISTED_CUSTOMERS], *chosen)}
        by_name = sorted(listed.items(), key=lambda choice: choice[1].casefold())
        field = self.fields["customer_id"]
        field.widget = forms.Select(choices=[("", _("Anyone with the link")), *by_name])
        if len(listed) >= LISTED_CUSTOMERS:
            field.help_text = _("These are your newest customers. For another, start from their page.")

    def clean(self) -> None:
        if currency := self.cleaned_data.get("currency"):
            self.read_amount(currency)
