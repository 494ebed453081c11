"""Charging and removing a customer's saved card."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.roles import Permission
from invoices.models import Invoice
from payments.failures import payment_failure
from payments.models import Attempt, SavedMethod
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus
from payments.services.charge import request_charge
from payments.services.provider_calls import submit_attempt
from payments.services.saved_methods import remove_saved_method
from plugipay.core.display import money


@page(post=Permission.BILL)
def charge(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id)

    def start() -> str:
        attempt = request_charge(request.tenant, invoice.id, actor=request.actor)
        return attempt.id if attempt else ""

    if attempt_id := once(request, start):
        _announce(request, submit_attempt(request.tenant, attempt_id))
    return redirect("dashboard:invoice", invoice.id)


@page(post=Permission.BILL)
def remove(request: DashboardRequest, token_id: str) -> HttpResponse:
    card = SavedMethod.find(request.tenant, token_id)
    remove_saved_method(request.tenant, card.id, actor=request.actor)
    messages.success(request, _("The card is removed."))
    return redirect("dashboard:customer", card.customer_id)


def _announce(request: DashboardRequest, attempt: Attempt) -> None:
    if attempt.status == AttemptStatus.SUCCEEDED:
        amount = money(attempt.session.amount, attempt.session.currency)
        messages.success(request, _("The card was charged %(amount)s.") % {"amount": amount})
    elif attempt.status not in AWAITED_ATTEMPT:
        reason = payment_failure(attempt.failure_code, attempt.failure_message)
        messages.error(request, _("The card was not charged. %(reason)s") % {"reason": reason})
