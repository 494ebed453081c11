from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from dashboard.accounts.roles import ROLE_MEANINGS
from dashboard.forms import DashboardForm
from dashboard.roles import Role
from plugipay.workspaces.models import User

PASSWORD_ADVICE = _("At least 8 characters. A few unrelated words make a strong one.")


def name_field(**options: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "name"})
    return forms.CharField(label=_("Your name"), max_length=255, widget=widget, **options)


class NewAccountForm(DashboardForm):
    name = name_field()
    email = forms.EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "username"})
    )
    password = forms.CharField(
        label=_("Password"),
        help_text=PASSWORD_ADVICE,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, data: Any, *, invited_email: str | None = None) -> None:
        super().__init__(data, initial={"email": invited_email})
        self.fields["email"].disabled = bool(invited_email)

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"], User(email=self.cleaned_data.get("email", "")))
        return self.cleaned_data["password"]


class ProfileForm(DashboardForm):
    name = name_field(required=False)
    locale = forms.ChoiceField(
        label=_("Language"),
        choices=[("", _("Same as the workspace")), *settings.LANGUAGES],
        required=False,
        help_text=_("For your dashboard only. It does not change what customers see."),
    )


class WorkspaceForm(DashboardForm):
    name = forms.CharField(
        label=_("Business name"),
        max_length=255,
        help_text=_("Customers see it on invoices and receipts. You can change it later."),
        widget=forms.TextInput({"autofocus": True, "autocomplete": "organization"}),
    )


class RoleForm(DashboardForm):
    role = forms.ChoiceField(label=_("Role"), widget=forms.RadioSelect, initial=Role.MEMBER)

    def __init__(self, data: Any = None, *, roles: list[str], **options: Any) -> None:
        super().__init__(data, **options)
        field: Any = self.fields["role"]
        label = '<span><b>{}</b><br><span class="muted small">{}</span></span>'
        field.choices = [(role, format_html(label, Role(role).label, ROLE_MEANINGS[role])) for role in roles]


class InvitationForm(RoleForm):
    email = forms.EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "off"})
    )

    field_order = ["email", "role"]
