from email.utils import parseaddr
from itertools import zip_longest

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from plugipay.mail import sender_domain
from plugipay.mail.dns_lookup import lookups_are_on
from plugipay.mail.services.verify_domain import verify_sender_domain


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def domain(request: DashboardRequest) -> HttpResponse:
    workspace = request.tenant.workspace.shared
    findings = verify_sender_domain(request.tenant, actor=request.actor) if request.method == "POST" else []
    name = sender_domain.email_domain(workspace)
    rows = [
        {
            "record": record,
            "host": record.name.removesuffix(name).removesuffix(".") or "@",
            "value": (finding and finding.corrected_value) or record.value,
            "finding": finding,
        }
        for record, finding in zip_longest(sender_domain.wanted_records(workspace), findings)
    ]
    context = {
        "domain": name,
        "rows": rows,
        "found": sum(finding.state == "found" for finding in findings),
        "was_checked": bool(findings),
        "is_verified": sender_domain.is_verified(workspace),
        "is_free_mail": sender_domain.is_free_mail(name),
        "can_check": lookups_are_on(),
        "knows_mail_service": bool(settings.SPF_INCLUDE or settings.DKIM_CNAMES),
        "mail_is_delivered": settings.MAIL_IS_DELIVERED,
        "server_address": parseaddr(settings.DEFAULT_FROM_EMAIL)[1],
    }
    return render(request, "dashboard/settings/domain.html", context)
