"""`{% load dashboard %}`: the pieces that every page is built from."""

from secrets import token_urlsafe
from typing import Any

from django import template
from django.forms import BoundField, CheckboxInput
from django.middleware.csrf import get_token
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard import navigation
from dashboard.access import tenant_stamp
from invoices.models import Invoice, Status
from plugipay.documents.rendering.sheet import invoice_status
from plugipay.workspaces.models import Membership
from plugipay.workspaces.people import may_create_workspace

register = template.Library()
register.filter("tenant_stamp", tenant_stamp)
register.filter("may_create_workspace", may_create_workspace)

INVOICE_TONES = {
    Status.OPEN: "info",
    Status.PAST_DUE: "danger",
    Status.PAID: "success",
    Status.UNCOLLECTIBLE: "warning",
}


@register.simple_tag(takes_context=True)
def form_guard(context: template.RequestContext) -> SafeString:
    """In place of `csrf_token`: it also ties the form to its workspace and mode, and names it for `once`."""
    request: Any = context.request
    return format_html(
        '<input type="hidden" name="csrfmiddlewaretoken" value="{}">'
        '<input type="hidden" name="tenant" value="{}">'
        '<input type="hidden" name="once" value="{}">',
        get_token(request),
        tenant_stamp(request.tenant),
        token_urlsafe(16),
    )


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("dashboard/icons.svg"), name
    )


@register.inclusion_tag("dashboard/components/field.html")
def field(bound: BoundField, *, hide_label: bool = False) -> dict[str, Any]:
    return {
        "field": bound,
        "hide_label": hide_label,
        "is_checkbox": isinstance(bound.field.widget, CheckboxInput),
    }


@register.inclusion_tag("components/badge.html")
def invoice_badge(invoice: Invoice) -> dict[str, Any]:
    status = Status(invoice.status)
    if status == Status.OPEN and not invoice.amount_due:
        return invoice_status(status, amount_due=0)._asdict()
    return {"label": status.label, "tone": INVOICE_TONES.get(status)}


@register.simple_tag(takes_context=True)
def menu(context: template.RequestContext, name: str) -> list[tuple[navigation.Link, bool]]:
    """A list from `navigation`, as far as the role allows, and whether each link is the current one."""
    request: Any = context.request
    links = [link for link in getattr(navigation, name) if request.may[link.needs]]
    current = navigation.current_link(links, request.path)
    return [(link, link is current) for link in links]


@register.simple_tag(takes_context=True)
def other_memberships(context: template.RequestContext) -> list[Membership]:
    request: Any = context.request
    others = Membership.objects.filter(user=request.user).exclude(pk=request.membership.pk)
    return list(others.select_related("workspace").order_by("workspace__name"))
