"""Changing the workspace, the mode and the language."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect

from dashboard.access import DashboardRequest, back, choose_tenant, page
from dashboard.navigation import section_url
from dashboard.roles import Permission
from plugipay.core.errors import NotFound
from plugipay.workspaces.models import Membership
from plugipay.workspaces.tenancy import Mode


@page(post=Permission.VIEW)
def switch_tenant(request: DashboardRequest) -> HttpResponse:
    wanted = request.POST.get("workspace", request.tenant.workspace.pk)
    membership = next(
        (m for m in Membership.objects.filter(user=request.user) if m.workspace_id == wanted), None
    )
    if membership is None:
        raise NotFound(wanted)
    if (mode := request.POST.get("mode")) in Mode.values:
        membership.last_mode = str(mode)
        membership.save(update_fields=["last_mode"])
    choose_tenant(request, membership.workspace_id, membership.last_mode)
    # The object on screen belongs to the tenant just left, so go to its section's list.
    return redirect(section_url(request.POST.get("from", "")))


@page(post=Permission.VIEW)
def switch_language(request: DashboardRequest) -> HttpResponse:
    if (locale := request.POST.get("locale", "")) in dict(settings.LANGUAGES):
        request.user.locale = locale
        request.user.save(update_fields=["locale"])
    return back(request)
