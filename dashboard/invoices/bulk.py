"""One action on several invoices. A GET shows what will happen, and a POST does it."""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from time import monotonic
from zipfile import ZipFile

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dashboard.access import DashboardRequest, page
from dashboard.invoices.selection import Obstacle, Selection, select, why_not_finalize, why_not_send
from dashboard.mail.notices import warn_if_mail_is_kept
from dashboard.once import once
from dashboard.roles import Permission
from invoices.selectors import invoice_document
from invoices.services.finalize import finalize_invoice
from invoices.services.send import send_invoice
from plugipay.core.errors import Refusal
from plugipay.documents.pdf_store import pdf_for

# The worker has usually stored each PDF already. This bounds the wait when it has not.
ZIP_SECONDS = 20
# More skipped invoices than this are counted. The confirmation names them all.
MAX_NAMED = 5


@page(get=Permission.BILL, post=Permission.BILL)
def finalize(request: DashboardRequest) -> HttpResponse:
    selection = _selected(request, why_not_finalize)
    if request.method != "POST":
        return _confirmation(request, "finalize", selection)
    if count := _apply(selection, partial(finalize_invoice, request.tenant, actor=request.actor)):
        wording = ngettext("%(count)s invoice finalized.", "%(count)s invoices finalized.", count)
        messages.success(request, wording % {"count": count})
    return _report_skipped(request, selection)


@page(get=Permission.BILL, post=Permission.BILL)
def send(request: DashboardRequest) -> HttpResponse:
    selection = _selected(request, why_not_send)
    if request.method != "POST":
        return _confirmation(request, "send", selection)

    def send_once(invoice_id: str) -> str:
        return once(
            request, lambda: send_invoice(request.tenant, invoice_id, actor=request.actor).id, part=invoice_id
        )

    if count := _apply(selection, send_once):
        wording = ngettext("%(count)s invoice queued to send.", "%(count)s invoices queued to send.", count)
        messages.success(request, wording % {"count": count})
        warn_if_mail_is_kept(request)
    return _report_skipped(request, selection)


@page(get=Permission.VIEW, post=Permission.VIEW)
def download(request: DashboardRequest) -> HttpResponseBase:
    selection = _selected(request, lambda invoice: None)
    if request.method != "POST" or not selection.ready:
        return _confirmation(request, "download", selection)
    content, deadline, left_out = BytesIO(), monotonic() + ZIP_SECONDS, []
    with ZipFile(content, "w") as archive:
        for position, invoice in enumerate(selection.ready):
            if position and monotonic() >= deadline:
                left_out.append(invoice.number)
            else:
                archive.writestr(f"{invoice.number}.pdf", pdf_for(invoice_document(invoice)))
        if left_out:
            advice = _("These PDFs were not ready in time. Download them again:")
            archive.writestr(_("MISSING.txt"), "\r\n".join([advice, *left_out]))
    content.seek(0)
    name = _("invoices-%(date)s.zip") % {"date": timezone.localdate().isoformat()}
    return FileResponse(content, as_attachment=True, filename=name)


def _selected(request: DashboardRequest, obstacle: Obstacle) -> Selection:
    sent = request.POST if request.method == "POST" else request.GET
    selection = select(request.tenant, sent.getlist("invoice"), obstacle)
    # What the confirmation left out is only reported, even if it has become possible since.
    selection.skipped += select(request.tenant, sent.getlist("skipped"), obstacle).skipped
    return selection


def _confirmation(request: DashboardRequest, action: str, selection: Selection) -> HttpResponse:
    context = {"selection": selection, "count": len(selection.ready), "list_url": _list_url(request)}
    return render(request, f"dashboard/invoices/bulk_{action}.html", context)


def _apply(selection: Selection, action: Callable[[str], object]) -> int:
    """Each invoice is its own transaction, so one that changed meanwhile stops no other."""
    done = 0
    for invoice in selection.ready:
        try:
            action(invoice.id)
        except Refusal as refusal:
            selection.skipped.append((invoice, refusal.message))
        else:
            done += 1
    return done


def _report_skipped(request: DashboardRequest, selection: Selection) -> HttpResponse:
    for reason in dict.fromkeys(reason for _invoice, reason in selection.skipped):
        skipped = [invoice.number for invoice, why in selection.skipped if why == reason]
        counted = ngettext("%(count)s invoice", "%(count)s invoices", len(skipped)) % {"count": len(skipped)}
        numbers = ", ".join(skipped) if len(skipped) <= MAX_NAMED else counted
        messages.warning(
            request, _("Skipped %(numbers)s: %(reason)s") % {"numbers": numbers, "reason": reason}
        )
    return redirect(_list_url(request))


def _list_url(request: DashboardRequest) -> str:
    """The list as it was filtered. A confirmation posts to its own address, which still holds the filters."""
    filters = "".join(filter(str.isprintable, request.GET.get("list", "")))
    return reverse("dashboard:invoices") + (f"?{filters}" if filters else "")
