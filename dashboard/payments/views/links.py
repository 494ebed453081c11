"""Payment links: one amount, without an invoice."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.payments.forms import LinkForm
from dashboard.payments.labels import link_purpose
from dashboard.payments.selectors import payment_link, payment_links
from dashboard.roles import Permission
from dashboard.whatsapp import whatsapp_number, whatsapp_url
from invoices.models import Payment
from payments.models import CheckoutSession
from payments.offers import payment_options
from payments.selectors import hosted_session_url
from payments.services.end_session import cancel_session, is_overdue
from payments.services.open_session import create_session
from plugipay.core.display import money


@page(get=Permission.VIEW)
def link_list(request: DashboardRequest) -> HttpResponse:
    links = payment_links(request.tenant).select_related("customer")
    return render(request, "dashboard/payments/links.html", {"page": list_page(request, links, by="id")})


@page(get=Permission.BILL, post=Permission.BILL)
def new_link(request: DashboardRequest) -> HttpResponse:
    form = LinkForm(request.tenant, request.POST or None, request.GET.get("customer"))

    def create() -> str:
        values = form.cleaned_data
        return create_session(
            request.tenant,
            amount=values["amount"],
            currency=values["currency"],
            customer_id=values["customer_id"],
            line_items=[{"name": values["description"], "quantity": 1, "unitAmount": values["amount"]}],
            lifetime=timedelta(days=values["days"]),
            actor=request.actor,
        ).id

    if form.is_valid():
        with form.showing_refusals():
            return redirect("dashboard:link", once(request, create))
    return render(request, "dashboard/payments/link_new.html", {"form": form})


@page(get=Permission.VIEW)
def link_detail(request: DashboardRequest, session_id: str) -> HttpResponse:
    link = payment_link(request.tenant, session_id)
    context = {
        "link": link,
        "is_open": link.is_active and not is_overdue(link),
        "has_methods": bool(payment_options(request.tenant, link.amount, link.currency, link.methods)),
        "url": hosted_session_url(link),
        "whatsapp": _whatsapp_url(link),
        "payments": Payment.within(request.tenant).filter(session_id=link.id).order_by("-id"),
    }
    return render(request, "dashboard/payments/link.html", context)


@page(post=Permission.BILL)
def cancel_link(request: DashboardRequest, session_id: str) -> HttpResponse:
    link = payment_link(request.tenant, session_id)
    cancel_session(request.tenant, link.id, actor=request.actor)
    messages.success(request, _("The payment link is canceled."))
    return redirect("dashboard:link", link.id)


def _whatsapp_url(link: CheckoutSession) -> str:
    customer = link.customer
    with translation.override((customer and customer.locale) or link.workspace.locale):
        paragraphs = [
            _("Here is your link to pay %(merchant)s.") % {"merchant": link.workspace.name},
            f"{link_purpose(link)}: {money(link.amount, link.currency)}",
            hosted_session_url(link),
        ]
        name, phone = (customer.name, customer.phone) if customer else (None, None)
        return whatsapp_url(paragraphs, number=whatsapp_number(phone), name=name, is_test=link.is_test)
