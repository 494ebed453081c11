"""How allauth behaves here."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from dashboard.accounts.language import chosen_language
from plugipay.core import encryption
from plugipay.http.client_address import client_address
from plugipay.workspaces.models import User

TOO_MANY = _("Too many attempts. Wait five minutes, then try again.")
WRONG_PASSWORD = _("That is not your current password.")
# By allauth's template. Its other messages say what the next page shows anyway.
MESSAGES = {
    "account/messages/password_changed.txt": _("Your password has been changed."),
    "mfa/messages/totp_activated.txt": _("Two-step sign-in is on."),
    "mfa/messages/totp_deactivated.txt": _("Two-step sign-in is off."),
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": _("The email address or password is not right."),
        "enter_current_password": WRONG_PASSWORD,
        "incorrect_password": WRONG_PASSWORD,
        "rate_limited": TOO_MANY,
        "too_many_login_attempts": TOO_MANY,
    }

    def get_client_ip(self, request: HttpRequest) -> str:
        return client_address(request)

    def is_safe_url(self, url: str) -> bool:
        try:
            return super().is_safe_url(url)
        except ValueError:
            # allauth's own crashes on a `next` that is no URL at all.
            return False

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth's own key includes the Host header, which a guesser could vary.
        return credentials.get("email", "").lower()

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **options: Any
    ) -> None:
        if text := options.get("message") or MESSAGES.get(message_template):
            messages.add_message(request, level, str(text))

    def post_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse:
        if not user.locale and (language := chosen_language(request)):
            user.locale = language
            user.save(update_fields=["locale"])
        return super().post_login(request, user, **options)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("dashboard:profile")


class TwoStepAdapter(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": _("That code is not right, or has already been used.")
    }

    def encrypt(self, text: str) -> str:
        return encryption.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return encryption.decrypt(encrypted_text)
