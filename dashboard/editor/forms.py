"""The editor's form. It reads as much as it can of what was typed, so that a preview is always possible."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from dashboard.editor.choices import template_choices
from dashboard.editor.lines import Row, posted_rows, saved_row, unless_retyped
from dashboard.forms import AmountField, DashboardForm, DayField, TextField, cleaned_amount, currency_choices
from invoices.models import Invoice
from invoices.services.compose import version_of
from invoices.services.drafts import Draft, draft_of
from invoices.terms import Terms, due_day
from invoices.totals import MAX_LINES, NewLine, add_up, tax_at_rate
from plugipay.core import times
from plugipay.core.currencies import HOME_CURRENCY
from plugipay.core.errors import InvalidInput
from plugipay.core.typed_amounts import write_amount
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant

NEW_CUSTOMER = "new"


class InvoiceForm(DashboardForm):
    use_required_attribute = False

    customer = forms.CharField(required=False, widget=forms.HiddenInput)
    customer_search = forms.CharField(required=False)
    new_name = TextField(label=_("Name"), max_length=255)
    new_email = forms.EmailField(label=_("Email"), required=False, max_length=254, empty_value=None)
    new_phone = TextField(label=_("Phone or WhatsApp"), max_length=40)
    currency = forms.ChoiceField(label=_("Currency"), choices=currency_choices)
    discount = AmountField(label=_("Discount"), required=False)
    tax = AmountField(required=False)
    # While set, the tax is worked out from the lines and the typed figure is ignored.
    tax_follows = forms.BooleanField(required=False, widget=forms.HiddenInput)
    tax_exempt = forms.BooleanField(required=False)
    terms = forms.ChoiceField(label=_("Payment is due"), choices=Terms.choices)
    due_on = DayField(label=_("Due date"), required=False)
    memo = TextField(label=_("Memo"), rows=3, max_length=500, help_text=_("Printed on the invoice."))
    template_id = forms.ChoiceField(label=_("Template"), required=False)
    version = forms.CharField(required=False, widget=forms.HiddenInput)
    opened_due_on = forms.CharField(required=False, widget=forms.HiddenInput)
    confirmed_total = forms.IntegerField(required=False)
    send = forms.BooleanField(required=False)

    def __init__(
        self, tenant: Tenant, invoice: Invoice | None, data: QueryDict | None = None, customer_id: str = ""
    ) -> None:
        self.tenant, self.invoice = tenant, invoice
        self.saved_lines = {line.id: line for line in invoice.listed_lines} if invoice else {}
        self.saved = (
            draft_of(invoice) if invoice else Draft(customer_id=customer_id, currency=HOME_CURRENCY, lines=[])
        )
        # As much of the draft as could be read.
        self.draft = self.saved
        super().__init__(data, initial=self._initial())
        self.templates = template_choices(tenant, self.saved.template_id)
        self.fields["template_id"].choices = self.templates  # type: ignore[attr-defined]
        self.fields["tax"].label = tenant.workspace.tax_label
        if data is None:
            self.rows = [saved_row(line, self.saved.currency) for line in self.saved_lines.values()]
        else:
            self.rows = posted_rows(data)
        self.rows = self.rows or [Row()]
        self.lines_error = ""
        self.is_new_customer = self["customer"].value() == NEW_CUSTOMER
        self.chosen_customer = self._find_customer()

    @property
    def today(self) -> date:
        return times.now().astimezone(self.tenant.workspace.zone).date()

    @property
    def new_customer(self) -> dict[str, Any] | None:
        details = {name: self.cleaned_data.get(f"new_{name}") for name in ("name", "email", "phone")}
        return details if self.is_new_customer else None

    @property
    def recipient(self) -> Customer | None:
        return Customer.new(self.tenant, **self.new_customer) if self.new_customer else self.chosen_customer

    def is_valid(self) -> bool:
        return super().is_valid() and not self.lines_error and not any(row.errors for row in self.rows)

    def clean(self) -> None:
        values, workspace = self.cleaned_data, self.tenant.workspace
        self._clean_customer()
        currency = values.get("currency", self.saved.currency)
        lines = self._clean_lines(currency)
        discount = cleaned_amount(self, "discount", currency) or 0
        if values["tax_follows"]:
            tax = tax_at_rate(lines, discount=discount, rate=workspace.tax_rate)
        else:
            tax = cleaned_amount(self, "tax", currency) or 0
        try:
            if lines:
                add_up(lines, discount=discount, tax=tax)
        except InvalidInput as refusal:
            self.lines_error, lines, tax = refusal.message, [], 0
        customer_id = self.chosen_customer.id if self.chosen_customer else ""
        self.draft = replace(
            self.saved,
            customer_id=customer_id,
            # The editor has no field for it, and it cannot follow the invoice to another customer.
            subscription_id=self.saved.subscription_id if customer_id == self.saved.customer_id else None,
            currency=currency,
            lines=lines,
            discount=discount,
            tax=tax,
            tax_exempt=values["tax_exempt"] if "tax_exempt" in self.data else self.saved.tax_exempt,
            due_at=self._clean_due(),
            memo=unless_retyped(self.saved.memo, values.get("memo")) or None,
            template_id=values.get("template_id") or None,
        )

    def accept_version(self, invoice: Invoice) -> None:
        """The person has been told of another's changes, so their next save replaces them."""
        data = self.data.copy()  # type: ignore[attr-defined]
        data["version"], data["opened_due_on"] = version_of(invoice), ""
        self.data = data

    def _initial(self) -> dict[str, Any]:
        saved, workspace = self.saved, self.tenant.workspace
        due_at = self.invoice.due_at if self.invoice else None
        due_on = due_at.astimezone(workspace.zone).date().isoformat() if due_at else ""
        at_rate = tax_at_rate(saved.lines, discount=saved.discount, rate=workspace.tax_rate)
        return {
            "customer": saved.customer_id,
            "currency": saved.currency,
            "discount": write_amount(saved.discount, saved.currency) if saved.discount else "",
            "tax": write_amount(saved.tax, saved.currency) if saved.tax else "",
            "tax_follows": "on" if saved.tax and saved.tax == at_rate else "",
            "tax_exempt": saved.tax_exempt,
            "terms": Terms.ON_DATE if due_on else Terms.ON_RECEIPT if self.invoice else Terms.NET_14,
            "due_on": due_on,
            "opened_due_on": due_on,
            "memo": saved.memo,
            "template_id": saved.template_id,
            "version": version_of(self.invoice) if self.invoice else "",
        }

    def _find_customer(self) -> Customer | None:
        wanted = self["customer"].value() or ""
        return Customer.within(self.tenant).filter(id=wanted).first() if wanted.isidentifier() else None

    def _clean_customer(self) -> None:
        if self.is_new_customer:
            if not self.cleaned_data.get("new_name") and "new_name" not in self.errors:
                self.add_error("new_name", _("Enter the customer's name."))
            return
        for name in ("new_name", "new_email", "new_phone"):
            self.errors.pop(name, None)
        if self.chosen_customer is None:
            self.add_error("customer_search", _("Choose a customer from the list, or add a new one."))

    def _clean_lines(self, currency: str) -> list[NewLine]:
        filled = [row for row in self.rows if not row.is_blank]
        if len(filled) > MAX_LINES:
            self.lines_error = str(_("An invoice has from 1 to 1,000 lines."))
            return []
        for row in filled or self.rows[:1]:
            row.read(currency, self.saved_lines)
        return [row.line for row in filled if row.line]

    def _clean_due(self) -> date | datetime | None:
        terms, typed = self.cleaned_data.get("terms", ""), self.data.get("due_on")
        # The day as it was shown stands for the saved moment, which may be any time of that day.
        is_untouched = bool(typed and self.saved.due_at and typed == self.data.get("opened_due_on"))
        if terms != Terms.ON_DATE or is_untouched:
            self.errors.pop("due_on", None)
            return self.saved.due_at if terms == Terms.ON_DATE else due_day(terms, today=self.today)
        if not self.cleaned_data.get("due_on") and "due_on" not in self.errors:
            self.add_error("due_on", _("Choose the due date."))
        return due_day(terms, today=self.today, chosen=self.cleaned_data.get("due_on"))
