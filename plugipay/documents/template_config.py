"""What each kind of template can set. A config is stored as the API shows it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, StrictBool, StrictFloat, StrictInt

from plugipay.api.fields import BlankAsNull, Color, LineOfText, Paragraph, ShortText, Text
from plugipay.api.inputs import Body, parse

DEFAULT_THANK_YOU = "Terima kasih — Thank you"

Config = dict[str, Any]


class TemplateConfig(Body):
    accent_color: Color | None = None
    show_business_details: StrictBool = True


class DocumentConfig(TemplateConfig):
    footer_text: Paragraph = None
    tax_label: ShortText = None
    # Kept for the SDKs, which send them. The tax is the workspace's: a template cannot change an amount.
    show_tax: StrictBool | None = None
    tax_rate: Annotated[StrictFloat | StrictInt, Field(ge=0, le=1)] | None = None


class InvoiceConfig(DocumentConfig):
    terms_text: Annotated[Annotated[str, Text(2000)] | None, BlankAsNull] = None


class ReceiptConfig(DocumentConfig):
    thank_you_text: LineOfText = None
    cashier_label: LineOfText = None
    merchant_address: Paragraph = None
    merchant_tax_id: ShortText = None
    auto_send: StrictBool = True


class CheckoutConfig(TemplateConfig):
    success_message: Paragraph = None
    footer_tagline: LineOfText = None


CONFIGS: dict[str, type[TemplateConfig]] = {
    "invoice": InvoiceConfig,
    "receipt": ReceiptConfig,
    "checkout": CheckoutConfig,
}


def complete_config(kind: str, given: Mapping[str, Any]) -> Config:
    """Validate a config, and fill in what it leaves out."""
    return parse(CONFIGS[kind], given, under="config").model_dump(by_alias=True)
