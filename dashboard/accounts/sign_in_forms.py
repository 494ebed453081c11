"""allauth's forms, in the product's words."""

from typing import Any

from allauth.account import forms as account
from allauth.mfa.base import forms as mfa
from allauth.mfa.totp import forms as totp
from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dashboard.accounts.forms import PASSWORD_ADVICE
from dashboard.accounts.mail import queue_password_reset

LABELS = {
    "login": _("Email"),
    "email": _("Email"),
    "password": _("Password"),
    "remember": _("Keep me signed in"),
    "oldpassword": _("Current password"),
    "password1": _("New password"),
    "password2": _("New password again"),
    "code": _("Code"),
}


class Reworded(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = LABELS[name]
            field.help_text = PASSWORD_ADVICE if name == "password1" else ""
            field.widget.attrs.pop("placeholder", None)
        if "code" in self.fields:
            self.fields["code"].widget.attrs["inputmode"] = "numeric"
        next(iter(self.fields.values())).widget.attrs["autofocus"] = True


class LoginForm(Reworded, account.LoginForm):
    pass


class ReauthenticateForm(Reworded, account.ReauthenticateForm):
    pass


class ChangePasswordForm(Reworded, account.ChangePasswordForm):
    pass


class NewPasswordForm(Reworded, account.ResetPasswordKeyForm):
    pass


class ResetPasswordForm(Reworded):
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))

    def save(self, request: HttpRequest) -> None:
        queue_password_reset(self.cleaned_data["email"])


class CodeForm(Reworded, mfa.AuthenticateForm):
    pass


class ConfirmWithCodeForm(Reworded, mfa.ReauthenticateForm):
    pass


class ActivateForm(Reworded, totp.ActivateTOTPForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # On a phone, the keyboard would cover the steps that come first.
        del self.fields["code"].widget.attrs["autofocus"]
