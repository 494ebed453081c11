"""The list of payments, and one payment's page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.payments.filters import PaymentFilters
from dashboard.roles import Permission
from invoices.models import Payment, Status
from payments.models import CheckoutSession
from payments.selectors import attempt_behind, refundable
from payments.services.undo_payment import undo_payment, why_not_undo
from plugipay.core.display import money
from receipts.selectors import receipt_for_source


@page(get=Permission.VIEW)
def payment_list(request: DashboardRequest) -> HttpResponse:
    filters = PaymentFilters(request.tenant, request.GET)
    payments = filters.payments().select_related("customer", "invoice").defer("invoice__letterhead")
    context = {"filters": filters, "page": list_page(request, payments, by="id")}
    return render(request, "dashboard/payments/list.html", context)


@page(get=Permission.VIEW)
def payment_detail(request: DashboardRequest, payment_id: str) -> HttpResponse:
    tenant = request.tenant
    payment = Payment.find(tenant, payment_id)
    source_id = str(payment.invoice_id or payment.session_id)
    is_part = payment.applied and payment.invoice and payment.invoice.status != Status.PAID
    context = {
        "payment": payment,
        "link": None if payment.invoice_id else CheckoutSession.find(tenant, source_id),
        "attempt": attempt_behind(payment),
        "receipt": receipt_for_source(tenant, source_id) if payment.applied else None,
        "refunds": payment.refunds.order_by("-id"),
        "can_refund": request.may[Permission.MANAGE] and not is_part and refundable(payment) > 0,
        "can_reverse": request.may[Permission.BILL] and not why_not_undo(payment),
    }
    return render(request, "dashboard/payments/detail.html", context)


@page(post=Permission.BILL)
def reverse_mistake(request: DashboardRequest, payment_id: str) -> HttpResponse:
    payment = Payment.find(request.tenant, payment_id)
    once(request, lambda: undo_payment(request.tenant, payment.id, actor=request.actor).id)
    amount = money(payment.amount, payment.currency)
    messages.success(request, _("The payment of %(amount)s is reversed.") % {"amount": amount})
    if payment.invoice_id:
        return redirect("dashboard:invoice", payment.invoice_id)
    return redirect("dashboard:payment", payment.id)
