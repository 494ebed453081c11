from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from plugipay.api.admin_base import ApiRulesForm, ServiceFormAdmin
from plugipay.core.admin_base import moment, section
from plugipay.customers.api.customers import CustomerBody
from plugipay.customers.models import Customer
from plugipay.customers.services.save import create_customer, update_customer
from plugipay.workspaces.admin_actions import actor_of
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS, audit_trail

DETAILS = ["name", "email", "phone", "address", "tax_id", "locale", "external_id", "metadata"]
CREATED = moment("created_at", "created")


class CustomerForm(ApiRulesForm):
    rules = {name: (CustomerBody, name) for name in DETAILS}

    class Meta:
        widgets = {"address": forms.Textarea({"rows": 3}), "metadata": forms.Textarea({"rows": 3})}
        labels = {"tax_id": "Tax ID", "external_id": "External ID", "locale": "Language"}


@admin.register(Customer)
class CustomerAdmin(ServiceFormAdmin):
    form = CustomerForm
    list_display = ["__str__", "email", "phone", CREATED, *TENANT_COLUMNS]
    list_filter = TENANT_FILTERS
    search_fields = ["id", "name", "email", "phone", "external_id"]
    ordering = ["-id"]

    def get_readonly_fields(self, request: HttpRequest, obj: Customer | None = None) -> list[Any]:
        return ["id", *TENANT_COLUMNS, CREATED, audit_trail] if obj else []

    def get_fieldsets(self, request: HttpRequest, obj: Customer | None = None) -> Any:
        if obj is None:
            return [(None, {"fields": ["workspace", "mode", *DETAILS]})]
        fields = ["id", *TENANT_COLUMNS, CREATED, *DETAILS]
        return [(None, {"fields": fields}), section("Audit trail", audit_trail)]

    def save_model(self, request: HttpRequest, obj: Customer, form: Any, change: bool) -> None:
        details = {name: value for name, value in form.changes().items() if name in DETAILS}
        if change:
            update_customer(obj.tenant, obj.id, details, actor=actor_of(request))
        else:
            obj.id = create_customer(obj.tenant, details, actor=actor_of(request)).id
