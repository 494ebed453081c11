"""The reminder schedule, and one invoice's switch."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dashboard.access import DashboardRequest, page
from dashboard.receivables.forms import ScheduleForm
from dashboard.roles import Permission
from plugipay.workspaces.tenancy import Tenant
from receivables.emails import reminder_words, sample_invoice
from receivables.selectors import CLOSING_HOUR, FIRST_HOUR, forecast, reminder_schedule
from receivables.services.opt_out import set_invoice_reminders
from receivables.services.schedule import proposed_schedule, update_schedule
from receivables.wording import Stage, Wording


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def schedule(request: DashboardRequest) -> HttpResponse:
    form = ScheduleForm(reminder_schedule(request.tenant), request.POST or None)
    if not form.is_valid():
        return render(request, "dashboard/receivables/reminders.html", _context(request.tenant, form))
    saved = update_schedule(request.tenant, **form.changes(), actor=request.actor)
    if not saved.enabled:
        messages.success(request, _("Saved. Reminders are off."))
    elif count := forecast(saved).due_now:
        wording = ngettext(
            "Reminders are on. %(count)s is about to go.",
            "Reminders are on. %(count)s are about to go.",
            count,
        )
        messages.success(request, wording % {"count": count})
    else:
        messages.success(request, _("Reminders are on. None is waiting to go."))
    return redirect("dashboard:settings-reminders")


@page(post=Permission.MANAGE)
def preview(request: DashboardRequest) -> HttpResponse:
    form = ScheduleForm(reminder_schedule(request.tenant), request.POST)
    form.is_valid()
    return render(request, "dashboard/receivables/previews.html", _context(request.tenant, form))


@page(post=Permission.BILL)
def switch(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    enabled = request.POST.get("enabled") == "true"
    invoice = set_invoice_reminders(request.tenant, invoice_id, enabled=enabled, actor=request.actor)
    messages.success(
        request,
        _("Reminders resumed for this invoice") if enabled else _("Reminders stopped for this invoice"),
    )
    return redirect("dashboard:invoice", invoice.id)


def _context(tenant: Tenant, form: ScheduleForm) -> dict[str, Any]:
    proposed = proposed_schedule(tenant, **(form.changes() if form.is_bound else {}))
    stages: dict[Stage, str] = {"upcoming": _("Until the due date"), "overdue": _("Once it is past due")}
    languages = sorted(settings.LANGUAGES, key=lambda language: language[0] != tenant.workspace.locale)
    return {
        "form": form,
        "forecast": forecast(proposed),
        "days_errors": [*form.non_field_errors(), *form["before"].errors, *form["after"].errors],
        "hours": {"first": f"{FIRST_HOUR:02}:00", "closing": f"{CLOSING_HOUR}:00"},
        "is_delivered": settings.MAIL_IS_DELIVERED,
        "editors": [
            {"title": title, "language": language, **_editor(tenant, form, proposed.wording, locale, stage)}
            for locale, language in languages
            for stage, title in stages.items()
        ],
    }


def _editor(
    tenant: Tenant, form: ScheduleForm, wording: Wording, locale: str, stage: Stage
) -> dict[str, Any]:
    subject, body = form[f"{locale}_{stage}_subject"], form[f"{locale}_{stage}_body"]
    return {
        "id": f"{locale}-{stage}",
        "locale": locale,
        "subject": subject,
        "body": body,
        "errors": [*subject.errors, *body.errors],
        "words": reminder_words(sample_invoice(tenant, locale, stage), wording),
    }
