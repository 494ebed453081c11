"""The review queue: what only the merchant can decide."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, back, page
from dashboard.forms import DashboardForm
from dashboard.payments.forms import ConfirmTransferForm, RejectTransferForm
from dashboard.payments.selectors import stalled_charges, stalled_refunds
from dashboard.roles import Permission
from payments.models import Attempt
from payments.proofs import proof_response
from payments.selectors import claims_to_review, flagged_payments
from payments.services.flags import dismiss_flag
from payments.services.release import release_charge, release_refund
from payments.services.review import confirm_transfer, reject_transfer
from plugipay.core.display import money
from plugipay.core.errors import NotFound

SHOWN_OF_A_KIND = 50
WITH_SUBJECT = ("session__invoice", "session__customer")


@page(get=Permission.VIEW)
def queue(request: DashboardRequest) -> HttpResponse:
    return _queue_page(request)


@page(get=Permission.VIEW)
def proof(request: DashboardRequest, attempt_id: str) -> HttpResponseBase:
    attempt = Attempt.find(request.tenant, attempt_id)
    if not attempt.proof:
        raise NotFound(attempt_id)
    return proof_response(attempt)


# A failed form is shown at its own address, so that address also answers a GET.
@page(get=Permission.BILL, post=Permission.BILL)
def confirm(request: DashboardRequest, attempt_id: str) -> HttpResponse:
    claim = Attempt.find(request.tenant, attempt_id)
    if request.method == "POST":
        form = ConfirmTransferForm(request.POST, auto_id=f"{claim.id}_%s")
        if not form.is_valid():
            return _queue_page(request, claim.id, confirm_form=form)
        payment = confirm_transfer(request.tenant, claim.id, **form.cleaned_data, actor=request.actor)
        if payment.excess:
            return redirect("dashboard:payment", payment.id)
        amount = money(payment.amount, payment.currency)
        messages.success(request, _("The transfer of %(amount)s is confirmed.") % {"amount": amount})
    return redirect("dashboard:review")


@page(get=Permission.BILL, post=Permission.BILL)
def reject(request: DashboardRequest, attempt_id: str) -> HttpResponse:
    claim = Attempt.find(request.tenant, attempt_id)
    if request.method == "POST":
        form = RejectTransferForm(request.POST, auto_id=f"{claim.id}_%s")
        if not form.is_valid():
            return _queue_page(request, claim.id, reject_form=form)
        reject_transfer(request.tenant, claim.id, **form.cleaned_data, actor=request.actor)
        messages.success(request, _("The transfer is rejected."))
    return redirect("dashboard:review")


@page(post=Permission.MANAGE)
def dismiss(request: DashboardRequest, payment_id: str) -> HttpResponse:
    dismiss_flag(request.tenant, payment_id, actor=request.actor)
    messages.success(request, _("The payment is off the review list."))
    return back(request)


@page(post=Permission.MANAGE)
def release_stalled_charge(request: DashboardRequest, attempt_id: str) -> HttpResponse:
    release_charge(request.tenant, attempt_id, actor=request.actor)
    messages.success(request, _("The payment is released, and can be tried again."))
    return redirect("dashboard:review")


@page(post=Permission.MANAGE)
def release_stalled_refund(request: DashboardRequest, refund_id: str) -> HttpResponse:
    refund = release_refund(request.tenant, refund_id, actor=request.actor)
    messages.success(request, _("The refund is released, and its amount can be refunded again."))
    return redirect("dashboard:payment", refund.payment_id)


def _queue_page(request: DashboardRequest, failed_id: str = "", **failed_form: DashboardForm) -> HttpResponse:
    tenant = request.tenant
    claims = claims_to_review(tenant).select_related(*WITH_SUBJECT).order_by("claimed_at")[:SHOWN_OF_A_KIND]
    flagged = flagged_payments(tenant).select_related("customer", "invoice").prefetch_related("refunds")
    refunds = stalled_refunds(tenant).select_related("payment__customer")
    kinds: dict[str, list] = {
        "claims": [
            {
                "claim": claim,
                "confirm_form": ConfirmTransferForm(auto_id=f"{claim.id}_%s"),
                "reject_form": RejectTransferForm(auto_id=f"{claim.id}_%s"),
                **(failed_form if claim.id == failed_id else {}),
            }
            for claim in claims
        ],
        "flagged": list(flagged.order_by("id")[:SHOWN_OF_A_KIND]),
        "charges": list(
            stalled_charges(tenant).select_related(*WITH_SUBJECT).order_by("id")[:SHOWN_OF_A_KIND]
        ),
        "refunds": list(refunds.order_by("id")[:SHOWN_OF_A_KIND]),
    }
    is_cut = any(len(rows) == SHOWN_OF_A_KIND for rows in kinds.values())
    return render(request, "dashboard/payments/review.html", {**kinds, "is_cut": is_cut})
