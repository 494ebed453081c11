from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.whatsapp import whatsapp_number, whatsapp_url
from plugipay.core.display import long_datetime
from portal.models import PortalSession
from portal.services.links import SENT_BY_HAND, create_link, end_links


@page(post=Permission.BILL)
def link(request: DashboardRequest, customer_id: str) -> HttpResponse:
    """Shown without a redirect, since the link is stored nowhere."""
    session, url = create_link(request.tenant, customer_id, lasts=SENT_BY_HAND, actor=request.actor)
    number = whatsapp_number(session.customer.phone)
    context = {
        "customer": session.customer,
        "link": url,
        "expires_at": session.expires_at,
        "number": number,
        "whatsapp": _whatsapp_url(session, url, number),
    }
    return render(request, "dashboard/portal/link.html", context)


@page(post=Permission.BILL)
def end(request: DashboardRequest, customer_id: str) -> HttpResponse:
    end_links(request.tenant, customer_id, actor=request.actor)
    messages.success(request, _("The links to their billing page no longer work."))
    return redirect("dashboard:customer", customer_id)


def _whatsapp_url(session: PortalSession, url: str, number: str | None) -> str:
    customer, workspace = session.customer, session.workspace
    with translation.override(customer.locale or workspace.locale):
        paragraphs = [
            _("See and pay your invoices from %(merchant)s here. This private link works until %(deadline)s.")
            % {"merchant": workspace.name, "deadline": long_datetime(session.expires_at)},
            url,
        ]
        return whatsapp_url(paragraphs, number=number, name=customer.name, is_test=session.is_test)
