import json

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.paging import ListPage, list_page
from dashboard.roles import Permission
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Delivery, Event
from plugipay.webhooks.selectors import deliveries, find_delivery
from plugipay.webhooks.services.claim import LEASE
from plugipay.webhooks.services.resend import replay_events, retry_delivery
from plugipay.webhooks.shapes import event_object


def delivery_page(request: DashboardRequest, **filters: str) -> ListPage[Delivery]:
    found = deliveries(request.tenant).filter(**filters).select_related("endpoint").defer("body")
    if (status := request.GET.get("status")) in Delivery.Status.values:
        found = found.filter(status=status)
    return list_page(request, found)


@page(get=Permission.MANAGE)
def delivery_list(request: DashboardRequest) -> HttpResponse:
    return render(request, "dashboard/developers/deliveries.html", {"page": delivery_page(request)})


@page(get=Permission.MANAGE)
def delivery(request: DashboardRequest, delivery_id: str) -> HttpResponse:
    found = find_delivery(request.tenant, delivery_id)
    context = {
        "delivery": found,
        "attempts": found.attempt_log.reverse(),
        "body": _readable(json.loads(found.body)),
        "is_imminent": found.due_at and found.due_at <= times.now() + LEASE,
    }
    return render(request, "dashboard/developers/delivery.html", context)


@page(post=Permission.MANAGE)
def retry(request: DashboardRequest, delivery_id: str) -> HttpResponse:
    retry_delivery(request.tenant, delivery_id, actor=request.actor)
    return redirect("dashboard:delivery", delivery_id)


@page(get=Permission.MANAGE)
def event_list(request: DashboardRequest) -> HttpResponse:
    found = Event.within(request.tenant)
    if (event_type := request.GET.get("type")) in list(EventType):
        found = found.filter(type=event_type)
    context = {"page": list_page(request, found), "types": [known.value for known in EventType]}
    return render(request, "dashboard/developers/events.html", context)


@page(get=Permission.MANAGE)
def event(request: DashboardRequest, event_id: str) -> HttpResponse:
    found = Event.find(request.tenant, event_id)
    context = {
        "event": found,
        "body": _readable(event_object(found)),
        "page": delivery_page(request, event=event_id),
    }
    return render(request, "dashboard/developers/event.html", context)


@page(post=Permission.MANAGE)
def replay(request: DashboardRequest, event_id: str) -> HttpResponse:
    if replay_events(request.tenant, [event_id], actor=request.actor):
        messages.success(request, _("The event is on its way again."))
    else:
        messages.warning(request, _("No active endpoint listens for this event, so nothing was sent."))
    return redirect("dashboard:event", event_id)


def _readable(payload: object) -> str:
    return json.dumps(payload, indent=2, ensure_ascii=False)
