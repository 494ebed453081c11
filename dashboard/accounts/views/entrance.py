"""Ways in: signing up, accepting an invitation, and the admin's door."""

from typing import Any

from allauth.account import views as account_views
from allauth.account.utils import perform_login
from allauth.core import ratelimit
from allauth.mfa.base import views as mfa_views
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from dashboard.access import choose_tenant
from dashboard.accounts.forms import NewAccountForm
from dashboard.accounts.roles import ROLE_MEANINGS
from plugipay.core.errors import NotFound
from plugipay.workspaces.models import Membership
from plugipay.workspaces.people import has_account, open_invitation
from plugipay.workspaces.services.accounts import create_account
from plugipay.workspaces.services.invitations import accept_as_new_person, accept_invitation


def sign_in(request: HttpRequest) -> HttpResponse:
    return account_views.LoginView.as_view(extra_context={"open_signup": settings.OPEN_SIGNUP})(request)


def enter_code(request: HttpRequest) -> HttpResponse:
    # allauth would take such a request for a security key's, which are not offered.
    if request.method == "POST" and "code" not in request.POST:
        raise BadRequest("The code is missing.")
    return mfa_views.authenticate(request)


def reset_password(request: HttpRequest) -> HttpResponse:
    if not settings.MAIL_IS_DELIVERED:
        return render(request, "dashboard/accounts/no_mail.html")
    return account_views.password_reset(request)


def admin_sign_in(request: Any) -> HttpResponse:
    """In place of the admin's own form, which knows nothing of throttling or two-step sign-in."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")


def sign_up(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return redirect("dashboard:overview")
    if not settings.OPEN_SIGNUP:
        return render(request, "account/signup_closed.html", status=403)
    if refusal := ratelimit.consume_or_429(request, action="signup"):
        return refusal
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            return perform_login(request, create_account(**form.cleaned_data, locale=get_language()))
    return render(request, "account/signup.html", {"form": form})


def invitation(request: HttpRequest, token: str) -> HttpResponse:
    try:
        return _answer_invitation(request, token)
    except NotFound as refusal:
        return render(request, "dashboard/accounts/invitation_gone.html", {"refusal": refusal}, status=404)


def _answer_invitation(request: Any, token: str) -> HttpResponse:
    offer = open_invitation(token)
    is_invitee = request.user.is_authenticated and request.user.email == offer.email
    if is_invitee and request.method == "POST":
        _enter(request, accept_invitation(token, request.user))
        return redirect("dashboard:overview")
    form = None
    if not request.user.is_authenticated and not has_account(offer.email):
        form = NewAccountForm(request.POST or None, invited_email=offer.email)
        if form.is_valid():
            with form.showing_refusals():
                name, password = form.cleaned_data["name"], form.cleaned_data["password"]
                member = accept_as_new_person(token, name=name, password=password, locale=get_language())
                response = perform_login(request, member.user)
                _enter(request, member)
                return response
    context = {"offer": offer, "meaning": ROLE_MEANINGS[offer.role], "is_invitee": is_invitee, "form": form}
    return render(request, "dashboard/accounts/invitation.html", context)


def _enter(request: HttpRequest, member: Membership) -> None:
    choose_tenant(request, member.workspace_id, member.last_mode)
    messages.success(request, _("You have joined %(workspace)s.") % {"workspace": member.workspace.name})
