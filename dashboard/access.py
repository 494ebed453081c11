"""Who may open a dashboard page, and for which workspace and mode."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils import timezone, translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from dashboard.roles import PERMISSIONS, Permission
from plugipay.core.errors import Conflict, Forbidden, NotFound, Refusal
from plugipay.http.error_pages import wrong_method
from plugipay.workspaces.models import Membership, User
from plugipay.workspaces.tenancy import Actor, Mode, Tenant

WORKSPACE_KEY = "workspace"
MODE_KEY = "mode"


class DashboardRequest(HttpRequest):
    """What `@page` adds to a request. In templates, `request.may.bill` tests a permission."""

    user: User
    membership: Membership
    tenant: Tenant
    actor: Actor
    may: dict[str, bool]


View = Callable[..., HttpResponseBase]


def page(*, get: Permission | None = None, post: Permission | None = None) -> Callable[[View], View]:
    """Guard a view with the permission that each method needs. A method that is not named is refused.

    A `Refusal` that the view lets through is shown: on a POST as a message on the page that it came from.
    """
    needs = {method: need for method, need in (("GET", get), ("HEAD", get), ("POST", post)) if need}

    def guard(view: View) -> View:
        @never_cache
        @login_required
        @wraps(view)
        def guarded(request: Any, **path_values: str) -> HttpResponseBase:
            if request.method not in needs:
                return wrong_method(request, needs)
            if not _enter_workspace(request):
                return redirect("dashboard:workspace-new")
            workspace = request.tenant.workspace
            with (
                translation.override(request.user.locale or workspace.shared.locale),
                timezone.override(workspace.zone),
            ):
                if obstacle := _obstacle(request, needs[request.method]):
                    return _refusal_page(request, obstacle)
                try:
                    return view(request, **path_values)
                except Refusal as refusal:
                    return _show(request, refusal)

        vars(guarded)["needs"] = needs
        return guarded

    return guard


def choose_tenant(request: HttpRequest, workspace_id: str, mode: str) -> None:
    request.session.update({WORKSPACE_KEY: workspace_id, MODE_KEY: mode})


def tenant_stamp(tenant: Tenant) -> str:
    return f"{tenant.workspace.pk}:{tenant.mode}"


def back(request: HttpRequest) -> HttpResponse:
    """Return to the page that the request came from."""
    origin = request.headers.get("Referer", "")
    if url_has_allowed_host_and_scheme(origin, request.get_host()):
        # `redirect` would take a bare word for the name of a view.
        return HttpResponseRedirect(origin)
    return redirect("dashboard:overview")


def _enter_workspace(request: DashboardRequest) -> bool:
    memberships = Membership.objects.filter(user=request.user).select_related("workspace").order_by("pk")
    chosen = request.session.get(WORKSPACE_KEY)
    membership = memberships.filter(workspace=chosen).first() if chosen else None
    if membership is None:
        membership = memberships.first()
        if membership is None:
            return False
        choose_tenant(request, membership.workspace_id, membership.last_mode)
    request.membership = membership
    request.tenant = Tenant(membership.workspace, request.session.get(MODE_KEY, Mode.TEST))
    request.actor = Actor("user", request.user.email)
    request.may = {permission: permission in PERMISSIONS[membership.role] for permission in Permission}
    return True


def _obstacle(request: DashboardRequest, need: Permission) -> Refusal | None:
    if not request.may[need]:
        return Forbidden(_("Your role does not allow this. Ask an owner or admin of this workspace."))
    # The session holds the workspace and mode, so another tab may have changed them under this form.
    stamp = request.POST.get("tenant") or request.headers.get("X-Tenant")
    if stamp and stamp != tenant_stamp(request.tenant):
        return Conflict(
            _(
                "You switched workspace or mode in another tab, so nothing was saved. "
                "Switch back, and send the form again."
            )
        )
    return None


def _show(request: DashboardRequest, refusal: Refusal) -> HttpResponse:
    if isinstance(refusal, NotFound):
        return _refusal_page(
            request, NotFound(_("It is not in this workspace and mode. Try switching between test and live."))
        )
    if request.method != "POST" or isinstance(refusal, Forbidden):
        return _refusal_page(request, refusal)
    messages.error(request, refusal.message)
    return back(request)


def _refusal_page(request: DashboardRequest, refusal: Refusal) -> HttpResponse:
    return render(request, "dashboard/refused.html", {"refusal": refusal}, status=refusal.status)
