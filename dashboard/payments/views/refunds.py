"""Sending money back. The amount is typed on one page, and confirmed as it was read on the next."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.payments.forms import RefundForm
from dashboard.roles import Permission
from invoices.models import Payment
from payments.adapters.registry import MANUAL
from payments.failures import refund_failure
from payments.models import Refund
from payments.selectors import refund_document, refundable
from payments.services.request_refund import checked_amount, refund_obstacle, request_refund
from payments.services.submit_refund import submit_refund
from plugipay.core.display import money
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.core.typed_amounts import write_amount
from plugipay.documents.downloads import pdf_response


@page(get=Permission.VIEW)
def refund_list(request: DashboardRequest) -> HttpResponse:
    refunds = Refund.within(request.tenant).select_related("payment__customer").defer("snapshot")
    return render(request, "dashboard/payments/refunds.html", {"page": list_page(request, refunds, by="id")})


@page(get=Permission.VIEW)
def refund_pdf(request: DashboardRequest, refund_id: str) -> HttpResponse:
    refund = Refund.find(request.tenant, refund_id)
    if refund.status != Refund.Status.SUCCEEDED:
        raise Conflict(_("A refund has a receipt once the money has gone back."))
    return pdf_response(refund_document(refund))


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def new_refund(request: DashboardRequest, payment_id: str) -> HttpResponse:
    payment = Payment.find(request.tenant, payment_id)
    left = refundable(payment)
    initial = {
        "amount": write_amount(min(payment.credit_left, left) or left, payment.currency),
        "reason": Refund.Reason.DUPLICATE if payment.flag == Payment.Flag.EXCESS else None,
    }
    form = RefundForm(payment.currency, request.POST or None, initial=initial)
    if form.is_valid() and "change" not in request.POST:
        with form.showing_refusals():
            step = _refund if "confirmed" in request.POST else _confirmation
            return step(request, payment, form)
    try:
        checked_amount(payment, None)
    except Conflict as refusal:
        messages.warning(request, refusal.message)
        return redirect("dashboard:payment", payment.id)
    obstacle = refund_obstacle(payment, left)
    context = {
        "payment": payment,
        "form": form,
        "left": left,
        "obstacle": obstacle,
        "partial_obstacle": None if obstacle or left == 1 else refund_obstacle(payment, left - 1),
    }
    return render(request, "dashboard/payments/refund.html", context)


def _confirmation(request: DashboardRequest, payment: Payment, form: RefundForm) -> HttpResponse:
    amount = checked_amount(payment, form.cleaned_data["amount"])
    by_hand = form.cleaned_data["by_hand"] or payment.adapter == MANUAL
    if not by_hand and (obstacle := refund_obstacle(payment, amount)):
        advice = _("Send the money yourself, then tick this box.")
        raise InvalidInput(f"{obstacle} {advice}", field="byHand")
    context = {"payment": payment, "form": form, "amount": amount, "by_hand": by_hand}
    return render(request, "dashboard/payments/refund_confirm.html", context)


def _refund(request: DashboardRequest, payment: Payment, form: RefundForm) -> HttpResponse:
    tenant = request.tenant
    refund_id = once(
        request, lambda: request_refund(tenant, payment.id, **form.cleaned_data, actor=request.actor).id
    )
    refund = submit_refund(tenant, refund_id)
    facts = {
        "amount": money(refund.amount, refund.currency),
        "reason": refund_failure(refund.failure_code, refund.failure_message),
    }
    if refund.status == Refund.Status.SUCCEEDED:
        messages.success(request, _("%(amount)s is refunded.") % facts)
    elif refund.status == Refund.Status.FAILED:
        messages.error(request, _("The refund of %(amount)s failed, and no money moved. %(reason)s") % facts)
    else:
        messages.info(request, _("The refund of %(amount)s is under way. Do not send it again.") % facts)
    return redirect("dashboard:payment", payment.id)
