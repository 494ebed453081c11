from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import AmountField, DashboardForm, DayField, TextField, cleaned_amount
from dashboard.subscriptions.cards import card_labels
from dashboard.subscriptions.wording import price_choice
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import Subscription
from subscriptions.selectors import prices_on_sale
from subscriptions.services.plans import MAX_TRIAL_DAYS
from subscriptions.services.run import MAX_DAYS_ADVANCED


class CollectionForm(DashboardForm):
    collection_method = forms.ChoiceField(
        label=_("How it is paid"),
        choices=Subscription.CollectionMethod.choices,
        initial=Subscription.CollectionMethod.SEND,
        widget=forms.RadioSelect,
    )
    payment_token_id = forms.TypedChoiceField(
        label=_("Card to charge"),
        required=False,
        empty_value=None,
        help_text=_("A customer with no saved card is emailed a link to pay and save one."),
    )

    def __init__(self, tenant: Tenant, customer: Customer | None, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        cards = [("", _("The customer's usual card")), *card_labels(tenant, customer).items()]
        cast(forms.ChoiceField, self.fields["payment_token_id"]).choices = cards


class SubscriptionForm(CollectionForm):
    customer_id = TextField(max_length=100)
    price_id = forms.ChoiceField(label=_("Plan and price"))
    start_at = DayField(
        label=_("Starts on"),
        required=False,
        help_text=_("Leave blank for today. An earlier date bills every period since."),
    )
    trial_days = forms.IntegerField(
        label=_("Free trial, in days"),
        required=False,
        min_value=0,
        max_value=MAX_TRIAL_DAYS,
        help_text=_("Leave blank for the plan's own trial."),
    )
    initial_discount = AmountField(label=_("Discount on the first invoice"), required=False)

    def __init__(self, tenant: Tenant, data: Any, query: Any) -> None:
        chosen = (data.get("customer_id") if data else query.get("customer")) or ""
        self.customer = Customer.within(tenant).filter(id=chosen).first()
        self.prices = {price.id: price for price in prices_on_sale(tenant)}
        of_plan = (price.id for price in self.prices.values() if price.plan_id == query.get("plan"))
        super().__init__(tenant, self.customer, data, initial={"price_id": next(of_plan, None)})
        choices = [(price.id, price_choice(price)) for price in self.prices.values()]
        cast(forms.ChoiceField, self.fields["price_id"]).choices = choices

    def clean(self) -> None:
        values = self.cleaned_data
        if self.customer is None:
            self.add_error("customer_id", _("Choose a customer from the list."))
        if price := self.prices.get(values.get("price_id", "")):
            values["initial_discount"] = cleaned_amount(self, "initial_discount", price.currency) or 0


class PauseForm(DashboardForm):
    resume_at = DayField(
        label=_("Resume on"), required=False, help_text=_("Leave blank to resume it yourself.")
    )


class CancelForm(DashboardForm):
    when = forms.ChoiceField(
        label=_("When"),
        choices=[
            ("period_end", _("At the end of the current period")),
            ("now", _("Now. Nothing is refunded, and unpaid invoices stay open.")),
        ],
        initial="period_end",
        widget=forms.RadioSelect,
    )


class ClockForm(DashboardForm):
    days = forms.IntegerField(min_value=1, max_value=MAX_DAYS_ADVANCED)
