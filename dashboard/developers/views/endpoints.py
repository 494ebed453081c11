from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.developers.forms import EndpointForm, RotationForm
from dashboard.developers.views.logs import delivery_page
from dashboard.once import once
from dashboard.roles import Permission
from plugipay.core.errors import InvalidInput
from plugipay.webhooks.models import Endpoint
from plugipay.webhooks.selectors import endpoints, find_endpoint
from plugipay.webhooks.services.endpoints import create_endpoint, delete_endpoint, update_endpoint
from plugipay.webhooks.services.rotate import finish_rotation, rotate_secret
from plugipay.webhooks.services.simulate import send_test_event


@page(get=Permission.MANAGE)
def index(request: DashboardRequest) -> HttpResponse:
    return render(
        request,
        "dashboard/developers/endpoints.html",
        {"endpoints": endpoints(request.tenant).order_by("-id")},
    )


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def new(request: DashboardRequest) -> HttpResponse:
    form = EndpointForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            return _show_secret(
                request, lambda: create_endpoint(request.tenant, **form.values(), actor=request.actor)
            )
    return render(request, "dashboard/developers/endpoint_form.html", {"form": form})


@page(get=Permission.MANAGE)
def detail(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    context = {
        "endpoint": find_endpoint(request.tenant, endpoint_id),
        "page": delivery_page(request, endpoint=endpoint_id),
        "rotation": RotationForm(),
    }
    return render(request, "dashboard/developers/endpoint.html", context)


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def edit(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    endpoint = find_endpoint(request.tenant, endpoint_id)
    form = EndpointForm(request.POST or None, endpoint)
    if form.is_valid():
        with form.showing_refusals():
            update_endpoint(request.tenant, endpoint_id, form.values(), actor=request.actor)
            return _done(request, endpoint_id, _("The endpoint is saved."))
    return render(request, "dashboard/developers/endpoint_form.html", {"form": form, "endpoint": endpoint})


@page(post=Permission.MANAGE)
def pause(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    update_endpoint(request.tenant, endpoint_id, {"active": False}, actor=request.actor)
    return redirect("dashboard:endpoint", endpoint_id)


@page(post=Permission.MANAGE)
def resume(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    update_endpoint(request.tenant, endpoint_id, {"active": True}, actor=request.actor)
    return _done(request, endpoint_id, _("New events will be sent. Replay any that it missed from Events."))


@page(post=Permission.MANAGE)
def delete(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    delete_endpoint(request.tenant, endpoint_id, actor=request.actor)
    messages.success(request, _("The endpoint is deleted."))
    return redirect("dashboard:developers")


@page(post=Permission.MANAGE)
def rotate(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    find_endpoint(request.tenant, endpoint_id)
    form = RotationForm(request.POST)
    if not form.is_valid():
        raise InvalidInput(_("Choose when the old secret stops working."))
    return _show_secret(
        request, lambda: rotate_secret(request.tenant, endpoint_id, **form.cleaned_data, actor=request.actor)
    )


@page(post=Permission.MANAGE)
def end_overlap(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    finish_rotation(request.tenant, endpoint_id, actor=request.actor)
    return _done(request, endpoint_id, _("Only the new secret is used now."))


@page(post=Permission.MANAGE)
def send_test(request: DashboardRequest, endpoint_id: str) -> HttpResponse:
    find_endpoint(request.tenant, endpoint_id)
    delivery_id = once(request, lambda: send_test_event(request.tenant, endpoint_id, actor=request.actor).id)
    return redirect("dashboard:delivery", delivery_id)


def _done(request: DashboardRequest, endpoint_id: str, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("dashboard:endpoint", endpoint_id)


def _show_secret(request: DashboardRequest, issue: Callable[[], tuple[Endpoint, str]]) -> HttpResponse:
    """Only the request that made the secret sees it. A reload makes no other."""
    shown: dict[str, object] = {}

    def issue_and_keep() -> str:
        endpoint, secret = issue()
        shown.update(endpoint=endpoint, secret=secret)
        return endpoint.id

    endpoint_id = once(request, issue_and_keep)
    if shown:
        return render(request, "dashboard/developers/secret.html", shown)
    messages.warning(request, _("The secret cannot be shown again. If you did not copy it, rotate it."))
    return redirect("dashboard:endpoint", endpoint_id)
