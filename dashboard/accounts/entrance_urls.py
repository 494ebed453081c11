"""Everything under /accounts/. Only these of allauth's routes are offered, under the names it expects."""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp import views as totp
from django.urls import path, re_path
from django.views.generic import RedirectView

from dashboard.accounts.language import account_page
from dashboard.accounts.views import entrance

ROUTES = [
    ("login/", entrance.sign_in, "account_login"),
    ("logout/", account.logout, "account_logout"),
    ("inactive/", account.account_inactive, "account_inactive"),
    ("signup/", entrance.sign_up, "account_signup"),
    ("invitations/<slug:token>/", entrance.invitation, "account_invitation"),
    ("reauthenticate/", account.reauthenticate, "account_reauthenticate"),
    ("password/change/", account.password_change, "account_change_password"),
    ("password/set/", RedirectView.as_view(pattern_name="account_reset_password"), "account_set_password"),
    ("password/reset/", entrance.reset_password, "account_reset_password"),
    ("password/reset/done/", account.password_reset_done, "account_reset_password_done"),
    (
        "password/reset/key/done/",
        account.password_reset_from_key_done,
        "account_reset_password_from_key_done",
    ),
    ("2fa/", RedirectView.as_view(pattern_name="dashboard:profile"), "mfa_index"),
    ("2fa/authenticate/", entrance.enter_code, "mfa_authenticate"),
    ("2fa/reauthenticate/", mfa.reauthenticate, "mfa_reauthenticate"),
    ("2fa/totp/activate/", totp.activate_totp, "mfa_activate_totp"),
    ("2fa/totp/deactivate/", totp.deactivate_totp, "mfa_deactivate_totp"),
    ("2fa/recovery-codes/", codes.view_recovery_codes, "mfa_view_recovery_codes"),
    ("2fa/recovery-codes/generate/", codes.generate_recovery_codes, "mfa_generate_recovery_codes"),
    ("2fa/recovery-codes/download/", codes.download_recovery_codes, "mfa_download_recovery_codes"),
]

urlpatterns = [
    *(path(route, account_page(view), name=name) for route, view, name in ROUTES),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[0-9A-Za-z-]+)/$",
        account_page(account.password_reset_from_key),
        name="account_reset_password_from_key",
    ),
]
