from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from business.api.details import WORKSPACE_FIELDS, ReceiptSettingsChanges, SettingsChanges
from plugipay.api.admin_base import ApiRulesForm, ServiceFormAdmin
from plugipay.core.admin_base import badge, link, moment, section, table, when
from plugipay.workspaces.admin_actions import actor_of
from plugipay.workspaces.models import ApiKey, Workspace
from plugipay.workspaces.services.update_settings import update_settings
from plugipay.workspaces.tenancy import Mode, Tenant

CREATED = moment("created_at", "created")


class SettingsForm(ApiRulesForm):
    rules = {
        field: (SettingsChanges if name in SettingsChanges.model_fields else ReceiptSettingsChanges, name)
        for name, field in WORKSPACE_FIELDS.items()
    }

    class Meta:
        widgets = {"address": forms.Textarea({"rows": 3})}
        labels = {"tax_id": "Tax ID", "locale": "Language"}
        help_texts = {
            "accent_color": "Such as #0f766e.",
            "tax_rate": "A fraction: 0.11 is 11%.",
            "time_zone": "Such as Asia/Jakarta.",
        }


@admin.register(Workspace)
class WorkspaceAdmin(ServiceFormAdmin):
    form = SettingsForm
    list_display = ["name", "id", "email", "time_zone", "tax_enabled", CREATED]
    list_filter = ["tax_enabled", "locale"]
    search_fields = ["id", "name", "email", "memberships__user__email"]
    ordering = ["name"]
    readonly_fields = ["id", CREATED, "verified_sender_domain", "test_settings", "members", "keys"]
    fieldsets = [
        (None, {"fields": ["id", CREATED, "name", "tagline", "accent_color"]}),
        ("Business", {"fields": ["email", "verified_sender_domain", "phone", "address", "tax_id"]}),
        ("Billing", {"fields": ["time_zone", "locale", "default_pay_mode", "private_links"]}),
        ("Tax", {"fields": ["tax_enabled", "tax_rate", "tax_label"]}),
        ("Test mode", {"fields": ["test_settings"]}),
        section("Members", "members"),
        section("API keys", "keys"),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Workspace, form: Any, change: bool) -> None:
        update_settings(Tenant(obj, Mode.LIVE), form.changes(), actor=actor_of(request))

    def members(self, workspace: Workspace) -> str:
        members = workspace.memberships.select_related("user").order_by("id")
        return table(
            ["User", "Role", "Joined"],
            ([link(member.user), member.get_role_display(), when(member.created_at)] for member in members),
        )

    def keys(self, workspace: Workspace) -> str:
        keys = ApiKey.unscoped.filter(workspace=workspace).order_by("created_at")
        return table(["Key", "Name", "Mode", "Scopes", "Last used", "Revoked"], map(_key_row, keys))


def _key_row(key: ApiKey) -> list[object]:
    scopes = ", ".join(key.scopes)
    return [key.id, key.name, badge("mode")(key), scopes, when(key.last_used_at), when(key.revoked_at)]
