from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from dashboard.forms import AmountField, DashboardForm, DayField, TextField
from dashboard.payments.forms import AmountForm
from invoices.models import Invoice
from plugipay.core.display import money
from plugipay.core.errors import InvalidInput
from plugipay.core.typed_amounts import read_amount, write_amount
from plugipay.documents.methods import METHOD_LABELS
from plugipay.documents.selectors import effective_config


class SendForm(DashboardForm):
    to = forms.EmailField(label=_("Send to"), max_length=254)


def amount_reading(invoice: Invoice, typed: str) -> str:
    """How an amount is read, and what it would leave to pay."""
    currency, due = invoice.currency, invoice.amount_due
    if not typed.strip():
        return _("Up to %(due)s.") % {"due": money(due, currency)}
    try:
        amount = read_amount(typed, currency)
    except InvalidInput as refusal:
        return refusal.message
    if amount > due:
        wording = _("%(amount)s, which is more than the %(due)s that is due.")
    elif amount == due:
        wording = _("%(amount)s, which is all that is due.")
    else:
        wording = _("%(amount)s, which leaves %(left)s to pay.")
    figures = {"amount": amount, "due": due, "left": due - amount}
    return wording % {name: money(figure, currency) for name, figure in figures.items()}


class PartOfDueForm(AmountForm):
    """An amount to take off an invoice, read back as it is typed."""

    amount = AmountField(label=_("Amount"))

    def __init__(self, invoice: Invoice, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        self.invoice = invoice
        field, target = self.fields["amount"], f"{str(self.auto_id) % 'amount'}_reading"
        # A form that comes back with an error about the amount need not say it twice.
        typed = "" if self.is_bound else self.initial.get("amount", "")
        field.help_text = format_html(
            '<span id="{}" aria-live="polite">{}</span>', target, amount_reading(invoice, typed)
        )
        field.widget.attrs |= {
            "hx-get": reverse("dashboard:invoice-reading", args=[invoice.id]),
            "hx-trigger": "input delay:150ms",
            "hx-target": f"#{target}",
            "hx-sync": "this:replace",
        }

    def clean(self) -> None:
        self.read_amount(self.invoice.currency)


class PaymentForm(PartOfDueForm):
    paid_at = DayField(label=_("Date paid"), initial=timezone.localdate)
    method = forms.ChoiceField(label=_("Payment method"), choices=list(METHOD_LABELS.items()))
    reference = TextField(
        label=_("Reference"), max_length=255, help_text=_("Optional. It is printed on the receipt.")
    )
    email_receipt = forms.BooleanField(required=False, initial=True)

    def __init__(self, invoice: Invoice, data: Any = None) -> None:
        super().__init__(
            invoice, data, initial={"amount": write_amount(invoice.amount_due, invoice.currency)}
        )
        if not invoice.total:
            del self.fields["amount"]
        email = invoice.customer.email
        if email and effective_config(invoice.tenant, "receipt")["autoSend"]:
            self.fields["email_receipt"].label = _("Email the receipt to %(email)s") % {"email": email}
            self.fields["email_receipt"].help_text = _("The receipt comes with the last payment.")
        else:
            del self.fields["email_receipt"]


class CreditNoteForm(PartOfDueForm):
    reason = forms.CharField(
        label=_("Reason"), max_length=255, help_text=_("It is printed on the credit note.")
    )
    email = forms.BooleanField(required=False, initial=True)

    def __init__(self, invoice: Invoice, data: Any = None) -> None:
        super().__init__(invoice, data, auto_id="credit_%s")
        self.fields["amount"].label = _("Amount, with any tax")
        if email := invoice.customer.email:
            self.fields["email"].label = _("Email it to %(email)s") % {"email": email}
        else:
            del self.fields["email"]


class DuplicateForm(DashboardForm):
    token = forms.CharField(widget=forms.HiddenInput, max_length=64)
