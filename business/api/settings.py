from typing import Annotated, Literal

from django.db import transaction
from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from business.api.details import (
    BusinessSettings,
    SettingsChanges,
    apply_settings,
    business_settings,
    check_logo,
)
from payments.api.sessions import Method
from payments.offers import METHODS, method_choices, method_support, ordered_methods
from payments.services.connect import choose_methods
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.workspaces.tenancy import Tenant

Methods = Annotated[list[Method], Field(max_length=20)]


class CheckoutSettingsChanges(SettingsChanges):
    read_only = frozenset({"availableMethods", "methodSupport"})

    enabled_methods: Methods | None = Field(None, description="`null` offers every available method.")
    method_order: Methods | None = None
    method_adapter: dict[Method, Literal["xendit", "midtrans", "paypal", "manual", "sandbox"]] | None = Field(
        None, description="Which adapter takes a method that several can."
    )


class CheckoutSettings(BusinessSettings):
    enabledMethods: list[str]
    methodOrder: list[str]
    methodAdapter: dict[str, str]
    availableMethods: list[str]
    """What the connected adapters can take."""
    methodSupport: dict[str, list[str]]


class CheckoutSettingsViewSet(ApiViewSet):
    tag = "Settings"
    resources = ("checkout",)

    @action(detail=False, url_path="settings")
    @operation(CheckoutSettings)
    def retrieve_settings(self, request: ApiRequest) -> Response:
        """Retrieve the business, brand, tax and payment settings."""
        return Response(_settings_object(request.tenant))

    @retrieve_settings.mapping.patch
    @operation(CheckoutSettings, precheck=check_logo)
    def update_settings(self, request: ApiRequest, body: CheckoutSettingsChanges) -> Response:
        """Update the business, brand, tax and payment settings.

        Only the fields given change; `null` clears one, or restores its default. A test key changes test mode
        alone. A live key's business, brand and tax settings serve both modes, as the dashboard's do. The
        receipt's wording and the methods belong to the key's mode.
        """
        choices = {
            "enabled_methods": ("enabled", body.enabled_methods),
            "method_order": ("order", body.method_order or []),
            "method_adapter": ("adapters", body.method_adapter or {}),
        }
        with transaction.atomic():
            apply_settings(request.tenant, body, actor=request.actor)
            if changes := dict(choices[name] for name in body.model_fields_set & choices.keys()):
                choose_methods(request.tenant, changes, actor=request.actor)
        return Response(_settings_object(request.tenant))


def _settings_object(tenant: Tenant) -> CheckoutSettings:
    choices, support = method_choices(tenant), method_support(tenant)
    return {
        **business_settings(tenant),
        "enabledMethods": list(METHODS) if choices.enabled is None else choices.enabled,
        "methodOrder": ordered_methods(choices),
        "methodAdapter": choices.adapters,
        "availableMethods": list(support),
        "methodSupport": support,
    }
