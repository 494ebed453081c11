"""People and the audit trail. The workspace's own screen is in `business.admin`."""

from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import BaseUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group

from plugipay.core.admin_base import RecordAdmin, UndeletableAdmin, json_block, link, moment, section, table
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS
from plugipay.workspaces.models import AuditEntry, User

admin.site.unregister(Group)


@admin.register(Group)
class GroupAdmin(UndeletableAdmin, auth_admin.GroupAdmin):
    pass


class LowerCaseEmail(forms.ModelForm):
    def clean_email(self) -> str:
        """Signing in looks the address up in lower case."""
        return self.cleaned_data["email"].lower()


class NewUserForm(LowerCaseEmail, BaseUserCreationForm):
    pass


class UserForm(LowerCaseEmail, UserChangeForm):
    pass


@admin.register(User)
class UserAdmin(UndeletableAdmin, auth_admin.UserAdmin):
    form = UserForm
    add_form = NewUserForm
    list_display = ["email", "name", "is_active", "is_staff", moment("last_login", "last sign-in")]
    list_filter = ["is_active", "is_staff", "memberships__workspace"]
    search_fields = ["email", "name"]
    ordering = ["email"]
    readonly_fields = ["workspaces"]
    add_fieldsets = ((None, {"fields": ["email", "name", "password1", "password2"]}),)
    fieldsets = [
        (None, {"fields": ["email", "name", "locale", "password", "is_active", "address_is_trusted"]}),
        section("Workspaces", "workspaces"),
        ("Access to this admin", {"fields": ["is_staff", "is_superuser", "groups", "user_permissions"]}),
    ]

    def workspaces(self, user: User) -> str:
        memberships = user.memberships.select_related("workspace").order_by("id")
        return table(["Workspace", "Role"], ([link(m.workspace), m.get_role_display()] for m in memberships))


@admin.register(AuditEntry)
class AuditEntryAdmin(RecordAdmin):
    list_display = ["action", "object_id", "actor", moment("created_at", "when"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "action"]
    search_fields = ["object_id", "action", "actor"]
    ordering = ["-id"]
    fields: ClassVar[Any] = [*list_display, json_block("details", "details")]
