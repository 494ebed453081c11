"""The list of payments, and one payment's page."""

from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.paging import list_page
from dashboard.payments.filters import PaymentFilters
from dashboard.roles import Permission
from invoices.models import Payment
from payments.models import CheckoutSession
from payments.selectors import attempt_behind, refundable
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
    context = {
        "payment": payment,
        "link": None if payment.invoice_id else CheckoutSession.find(tenant, source_id),
        "attempt": attempt_behind(payment),
        "receipt": receipt_for_source(tenant, source_id) if payment.applied else None,
        "refunds": payment.refunds.order_by("-id"),
        "can_refund": request.may[Permission.MANAGE] and refundable(payment) > 0,
    }
    return render(request, "dashboard/payments/detail.html", context)
