from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from pydantic.alias_generators import to_camel, to_snake

from dashboard.forms import DashboardForm, TextField
from dashboard.settings.forms.fields import ColorField
from plugipay.documents.colors import DEFAULT_ACCENT
from plugipay.documents.services.templates import MAX_NAME_LENGTH
from plugipay.documents.template_config import DEFAULT_THANK_YOU, Config
from plugipay.workspaces.models import Workspace


class AutoSendForm(DashboardForm):
    auto_send = forms.BooleanField(label=_("Email the receipt as soon as a customer pays"), required=False)


class TemplateForm(DashboardForm):
    """Each field but `name` is the config field of the same name."""

    name = forms.CharField(
        label=_("Template name"), max_length=MAX_NAME_LENGTH, help_text=_("Customers do not see this.")
    )
    accent_color = ColorField(
        label=_("Accent colour"), help_text=_("Leave empty to use your brand's colour.")
    )
    show_business_details = forms.BooleanField(label=_("Show my business details"), required=False)
    footer_text = TextField(label=_("Footer"), rows=2, max_length=500)

    def __init__(self, data: Any, *, workspace: Workspace, name: str, config: Config) -> None:
        super().__init__(data, initial={"name": name, **{to_snake(key): config[key] for key in config}})
        self.fields["accent_color"].widget.attrs["placeholder"] = workspace.accent_color or DEFAULT_ACCENT
        if "thank_you_text" in self.fields:
            self.fields["thank_you_text"].widget.attrs["placeholder"] = DEFAULT_THANK_YOU

    def config_changes(self) -> Config:
        """The config fields that are valid."""
        return {to_camel(name): value for name, value in self.cleaned_data.items() if name != "name"}


class InvoiceTemplateForm(TemplateForm):
    terms_text = TextField(label=_("Terms and payment instructions"), rows=4, max_length=2000)

    field_order = ["name", "accent_color", "show_business_details", "terms_text"]


class ReceiptTemplateForm(AutoSendForm, TemplateForm):
    thank_you_text = TextField(label=_("Thank-you message"), max_length=255)
    cashier_label = TextField(label=_("Cashier"), max_length=255)

    field_order = ["name", "accent_color", "show_business_details", "thank_you_text", "cashier_label"]


TEMPLATE_FORMS: dict[str, type[TemplateForm]] = {
    "invoice": InvoiceTemplateForm,
    "receipt": ReceiptTemplateForm,
}
