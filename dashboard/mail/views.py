from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, back, page
from dashboard.paging import list_page
from dashboard.roles import Permission
from plugipay.core.errors import NotFound
from plugipay.documents.data import DOCUMENT
from plugipay.documents.downloads import pdf_response
from plugipay.http.public_pages import keep_url_private
from plugipay.mail.kept import explain_kept
from plugipay.mail.models import Message
from plugipay.mail.services.retry import can_retry, retry_message, why_withdrawn

# An email styles itself inline. Its links open in a tab of their own.
EMAIL_POLICY = "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; frame-ancestors 'self'"


@page(get=Permission.VIEW)
def log(request: DashboardRequest) -> HttpResponse:
    found = Message.within(request.tenant).defer("text", "html", "attachment")
    if (status := request.GET.get("status")) in Message.Status.values:
        found = found.filter(status=status)
    if text := request.GET.get("q", "").strip():
        found = found.filter(Q(to__icontains=text) | Q(subject__icontains=text))
    context = {
        "page": list_page(request, found, by="id"),
        "statuses": Message.Status.choices,
        "is_delivered": settings.MAIL_IS_DELIVERED,
    }
    return render(request, "dashboard/mail/log.html", context)


@page(get=Permission.VIEW)
def detail(request: DashboardRequest, message_id: str) -> HttpResponse:
    email = Message.find(request.tenant, message_id)
    context = {"email": email, "can_retry": can_retry(email), "why_kept": explain_kept(email.kept_reason)}
    return render(request, "dashboard/mail/message.html", context)


@page(get=Permission.VIEW)
def body(request: DashboardRequest, message_id: str) -> HttpResponse:
    html = Message.find(request.tenant, message_id).html.replace("<head>", '<head><base target="_blank">', 1)
    headers = {"Content-Security-Policy": EMAIL_POLICY, "X-Frame-Options": "SAMEORIGIN"}
    return keep_url_private(HttpResponse(html, headers=headers))


@page(get=Permission.VIEW)
def attachment(request: DashboardRequest, message_id: str) -> HttpResponse:
    attached = Message.find(request.tenant, message_id).attachment
    if attached is None:
        raise NotFound(message_id)
    return pdf_response(DOCUMENT.validate_python(attached))


@page(post=Permission.BILL)
def retry(request: DashboardRequest, message_id: str) -> HttpResponse:
    email = retry_message(request.tenant, message_id, actor=request.actor)
    if email.status == Message.Status.WITHDRAWN:
        messages.warning(request, why_withdrawn())
    else:
        messages.success(request, _("Trying again to send it to %(address)s.") % {"address": email.to})
    return back(request)
