"""Each list as a file, under the filters that its page takes."""

from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from dashboard.access import DashboardRequest, page
from dashboard.exports import tables
from dashboard.exports.formats import download
from dashboard.invoices.filters import InvoiceFilters
from dashboard.payments.filters import PaymentFilters
from dashboard.receipts.filters import ReceiptFilters
from dashboard.reports.filters import LedgerFilters
from dashboard.roles import Permission
from plugipay.customers.selectors import search_customers


@page(get=Permission.VIEW)
def invoices(request: DashboardRequest) -> HttpResponseBase:
    filters = InvoiceFilters(request.tenant, request.GET)
    if not filters.is_valid():
        return _list_with_errors(request, "invoices")
    return download(request, tables.invoice_table(filters.invoices(), request.tenant.workspace))


@page(get=Permission.VIEW)
def receipts(request: DashboardRequest) -> HttpResponseBase:
    filters = ReceiptFilters(request.tenant, request.GET)
    if not filters.is_valid():
        return _list_with_errors(request, "receipts")
    return download(request, tables.receipt_table(filters.receipts()))


@page(get=Permission.VIEW)
def payments(request: DashboardRequest) -> HttpResponseBase:
    filters = PaymentFilters(request.tenant, request.GET)
    if not filters.is_valid():
        return _list_with_errors(request, "payments")
    return download(request, tables.payment_table(filters.payments()))


@page(get=Permission.VIEW)
def customers(request: DashboardRequest) -> HttpResponseBase:
    found = search_customers(request.tenant, request.GET.get("q", ""))
    return download(request, tables.customer_table(found))


@page(get=Permission.VIEW)
def ledger(request: DashboardRequest) -> HttpResponseBase:
    filters = LedgerFilters(request.tenant, request.GET)
    if not filters.is_valid():
        return _list_with_errors(request, "reports-ledger")
    return download(request, tables.ledger_table(filters.entries()))


def _list_with_errors(request: DashboardRequest, list_name: str) -> HttpResponseBase:
    """The list says which filter is wrong. An empty file would say that there are no records."""
    query = request.GET.copy()
    query.pop("format", None)
    return redirect(reverse(f"dashboard:{list_name}", query=query))
