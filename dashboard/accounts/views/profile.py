"""A person's own details and workspaces."""

from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from dashboard.access import DashboardRequest, choose_tenant, page
from dashboard.accounts.forms import ProfileForm, WorkspaceForm
from dashboard.accounts.language import account_page
from dashboard.roles import Permission
from plugipay.core.errors import NotFound
from plugipay.workspaces.people import may_create_workspace, memberships_of
from plugipay.workspaces.services.accounts import start_workspace, update_profile
from plugipay.workspaces.services.team import leave_workspace
from plugipay.workspaces.tenancy import Mode


@page(get=Permission.VIEW, post=Permission.VIEW)
def profile(request: DashboardRequest) -> HttpResponse:
    user = request.user
    form = ProfileForm(request.POST or None, initial={"name": user.name, "locale": user.locale})
    if form.is_valid():
        update_profile(user, **form.cleaned_data)
        with translation.override(user.locale or request.tenant.workspace.locale):
            messages.success(request, _("Your profile has been saved."))
        return redirect("dashboard:profile")
    factors = {factor.type: factor for factor in Authenticator.objects.filter(user=user)}
    codes = factors.get(Authenticator.Type.RECOVERY_CODES)
    context = {
        "form": form,
        "has_two_step": Authenticator.Type.TOTP in factors,
        "codes_left": len(codes.wrap().get_unused_codes()) if codes else 0,
        "own_memberships": memberships_of(user),
    }
    return render(request, "dashboard/accounts/profile.html", context)


@page(post=Permission.VIEW)
def leave(request: DashboardRequest, workspace_id: str) -> HttpResponse:
    membership = memberships_of(request.user).filter(workspace=workspace_id).first()
    if membership is None:
        raise NotFound(workspace_id)
    leave_workspace(membership.workspace, request.user)
    messages.success(request, _("You have left %(workspace)s.") % {"workspace": membership.workspace.name})
    return redirect("dashboard:profile")


# Not a `@page`: that sends people here when they have no workspace.
@account_page
@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def new_workspace(request: Any) -> HttpResponse:
    form = WorkspaceForm(request.POST or None) if may_create_workspace(request.user) else None
    if form and form.is_valid():
        workspace = start_workspace(request.user, **form.cleaned_data, locale=translation.get_language())
        choose_tenant(request, workspace.pk, Mode.TEST)
        return redirect("dashboard:overview")
    context = {"form": form, "has_workspace": memberships_of(request.user).exists()}
    status = 403 if form is None and request.method == "POST" else 200
    return render(request, "dashboard/accounts/new_workspace.html", context, status=status)
