"""Auditing what allauth does to an account."""

from typing import Any

from allauth.account import signals as account_signals
from allauth.core import ratelimit
from allauth.mfa import signals as mfa_signals
from allauth.mfa.models import Authenticator
from django.dispatch import Signal, receiver
from django.http import HttpRequest

from plugipay.workspaces.models import User
from plugipay.workspaces.services.accounts import audit_account, trust_address

ACTIONS = {
    (account_signals.password_changed, None): "password.changed",
    (account_signals.password_reset, None): "password.reset",
    (mfa_signals.authenticator_added, Authenticator.Type.TOTP): "two_step.enabled",
    (mfa_signals.authenticator_removed, Authenticator.Type.TOTP): "two_step.disabled",
    (mfa_signals.authenticator_reset, Authenticator.Type.RECOVERY_CODES): "recovery_codes.replaced",
    (mfa_signals.authenticator_used, Authenticator.Type.RECOVERY_CODES): "recovery_code.used",
}


@receiver([signal for signal, _kind in ACTIONS])
def audit_change(signal: Signal, user: User, authenticator: Any = None, **details: Any) -> None:
    if action := ACTIONS.get((signal, authenticator and authenticator.type)):
        audit_account(user, action)


@receiver(account_signals.password_reset)
def forgive_failed_sign_ins(request: HttpRequest, user: User, **details: Any) -> None:
    ratelimit.clear(request, action="login_failed", key=user.email)


@receiver(account_signals.password_reset)
def trust_mailed_address(user: User, **details: Any) -> None:
    trust_address(user)
