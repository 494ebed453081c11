"""The business, brand and tax part of `/checkout/settings`."""

from typing import Annotated, Any, Literal

from django.db import transaction
from pydantic import AfterValidator, Field, StrictBool

from plugipay.api.fields import Color, LineOfText, Locale, OptionalEmail, Paragraph, Rate, ShortText, Text
from plugipay.api.inputs import Body
from plugipay.core.shapes import Shape
from plugipay.core.times import time_zone_names
from plugipay.documents.images import image_path, require_uploaded, uploaded_image_name
from plugipay.documents.selectors import effective_config
from plugipay.documents.services.templates import amend_default_template
from plugipay.documents.template_config import DEFAULT_THANK_YOU, complete_config
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.services.update_settings import update_settings
from plugipay.workspaces.tenancy import Actor, Tenant

WORKSPACE_FIELDS = {
    "brand_name": "name",
    "brand_logo_url": "logo",
    "brand_accent_color": "accent_color",
    "brand_tagline": "tagline",
    "business_phone": "phone",
    "business_email": "email",
    "business_address": "address",
    "business_tax_id": "tax_id",
    "time_zone": "time_zone",
    "locale": "locale",
    "default_pay_mode": "default_pay_mode",
    "private_links": "private_links",
    "show_tax": "tax_enabled",
    "tax_rate": "tax_rate",
    "tax_label": "tax_label",
}
RECEIPT_CONFIG_FIELDS = {
    "footer_text": "footerText",
    "thank_you_text": "thankYouText",
    "cashier_label": "cashierLabel",
    "show_merchant_address": "showBusinessDetails",
    "merchant_address": "merchantAddress",
    "merchant_tax_id": "merchantTaxId",
    "auto_send": "autoSend",
}


def _known_time_zone(name: str) -> str:
    if name not in time_zone_names():
        raise ValueError("Use an IANA time zone, such as Asia/Jakarta")
    return name


class ReceiptSettingsChanges(Body):
    show_tax: StrictBool | None = Field(None, description="Switches PPN on for the workspace.")
    tax_rate: Rate | None = None
    tax_label: ShortText = None
    footer_text: Paragraph = None
    thank_you_text: LineOfText = None
    cashier_label: LineOfText = None
    show_merchant_address: StrictBool | None = None
    merchant_address: Paragraph = None
    merchant_tax_id: ShortText = None
    auto_send: StrictBool | None = Field(None, description="Email each receipt when it is issued.")


class SettingsChanges(Body):
    brand_name: Annotated[str, Text(255, required=True)] | None = None
    brand_logo_url: Paragraph = Field(None, description="The `url` of an uploaded image.")
    brand_accent_color: Color | None = None
    brand_tagline: LineOfText = None
    business_phone: ShortText = None
    business_email: OptionalEmail = None
    business_address: Paragraph = None
    business_tax_id: ShortText = None
    time_zone: Annotated[str, Text(64), AfterValidator(_known_time_zone)] | None = None
    locale: Locale | None = None
    default_pay_mode: Literal["record", "charge"] | None = Field(
        None, description="What `pay` does with no `mode`."
    )
    private_links: StrictBool | None = Field(
        None, description="New invoices and checkout sessions get a link that their id does not reveal."
    )
    receipt_template: ReceiptSettingsChanges | None = None


class ReceiptSettings(Shape):
    """PPN, and the default receipt template."""

    showTax: bool
    taxRate: float
    taxLabel: str
    footerText: str | None
    thankYouText: str
    cashierLabel: str | None
    showMerchantAddress: bool
    merchantAddress: str | None
    merchantTaxId: str | None
    autoSend: bool


class BusinessSettings(Shape):
    brandName: str
    brandLogoUrl: str | None
    brandAccentColor: str | None
    brandTagline: str | None
    businessPhone: str | None
    businessEmail: str | None
    businessAddress: str | None
    businessTaxId: str | None
    timeZone: str
    locale: str
    defaultPayMode: str
    privateLinks: bool
    receiptTemplate: ReceiptSettings


def check_logo(body: SettingsChanges) -> None:
    require_uploaded(body.brand_logo_url, field="brandLogoUrl")


def apply_settings(tenant: Tenant, body: SettingsChanges, *, actor: Actor) -> None:
    given = {**body.given(), **(body.receipt_template.given() if body.receipt_template else {})}
    if body.brand_logo_url:
        given["brand_logo_url"] = uploaded_image_name(body.brand_logo_url, field="brandLogoUrl")
    if body.brand_name is None:
        given.pop("brand_name", None)
    with transaction.atomic():
        update_settings(tenant, _workspace_changes(given), actor=actor)
        if wording := _receipt_changes(given):
            amend_default_template(tenant, "receipt", wording, actor=actor)


def _workspace_changes(given: dict[str, Any]) -> dict[str, Any]:
    defaults = Workspace()
    return {
        field: getattr(defaults, field) if given[name] is None else given[name]
        for name, field in WORKSPACE_FIELDS.items()
        if name in given
    }


def _receipt_changes(given: dict[str, Any]) -> dict[str, Any]:
    defaults = complete_config("receipt", {})
    return {
        field: defaults[field] if given[name] is None else given[name]
        for name, field in RECEIPT_CONFIG_FIELDS.items()
        if name in given
    }


def business_settings(tenant: Tenant) -> BusinessSettings:
    workspace = tenant.workspace
    receipt = effective_config(tenant, "receipt")
    return {
        "brandName": workspace.name,
        "brandLogoUrl": image_path(workspace.logo) if workspace.logo else None,
        "brandAccentColor": workspace.accent_color,
        "brandTagline": workspace.tagline,
        "businessPhone": workspace.phone,
        "businessEmail": workspace.email,
        "businessAddress": workspace.address,
        "businessTaxId": workspace.tax_id,
        "timeZone": workspace.time_zone,
        "locale": workspace.locale,
        "defaultPayMode": workspace.default_pay_mode,
        "privateLinks": workspace.private_links,
        "receiptTemplate": {
            "showTax": workspace.tax_enabled,
            "taxRate": float(workspace.tax_rate),
            "taxLabel": workspace.tax_label,
            "footerText": receipt["footerText"],
            "thankYouText": receipt["thankYouText"] or DEFAULT_THANK_YOU,
            "cashierLabel": receipt["cashierLabel"],
            "showMerchantAddress": receipt["showBusinessDetails"],
            "merchantAddress": receipt["merchantAddress"],
            "merchantTaxId": receipt["merchantTaxId"],
            "autoSend": receipt["autoSend"],
        },
    }
