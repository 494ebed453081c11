from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.paging import list_page
from dashboard.reports.chart import cash_flow_chart
from dashboard.reports.entries import entry_rows
from dashboard.reports.filters import LedgerFilters, ReportFilters
from dashboard.reports.labels import account_label, plain_balance
from dashboard.roles import Permission
from plugipay.core.currencies import HOME_CURRENCY
from plugipay.ledger.reports.cash_flow import Flow, cash_flow
from plugipay.ledger.reports.ppn import TaxMonth, ppn_by_month
from plugipay.ledger.reports.profit_and_loss import profit_and_loss


@page(get=Permission.VIEW)
def profit_page(request: DashboardRequest) -> HttpResponse:
    filters = ReportFilters(request.tenant, request.GET)
    context: dict[str, Any] = {"filters": filters}
    if filters.is_valid():
        report = profit_and_loss(request.tenant, filters.period, filters.chosen_currency)
        context |= {"report": report, "has_figures": report.tax or any(report.lines.values())}
    return render(request, "dashboard/reports/profit.html", context)


@page(get=Permission.VIEW)
def cash_flow_page(request: DashboardRequest) -> HttpResponse:
    filters = ReportFilters(request.tenant, request.GET)
    context: dict[str, Any] = {"filters": filters}
    if filters.is_valid():
        days = cash_flow(request.tenant, filters.period, filters.chosen_currency)
        scale, bars = cash_flow_chart(days, filters.chosen_currency)
        total = Flow.total(days)
        context |= {
            "total": total,
            "scale": scale,
            "bars": bars,
            "has_figures": total.inflow or total.outflow,
        }
    return render(request, "dashboard/reports/cash_flow.html", context)


@page(get=Permission.VIEW)
def ppn_page(request: DashboardRequest) -> HttpResponse:
    filters = ReportFilters(request.tenant, request.GET, default="year")
    context: dict[str, Any] = {"filters": filters}
    if filters.is_valid():
        months = ppn_by_month(request.tenant, filters.period, filters.chosen_currency)
        context |= {
            "months": months,
            "total": TaxMonth.total(months),
            "has_figures": any(month != TaxMonth(month.start) for month in months),
        }
    return render(request, "dashboard/reports/ppn.html", context)


@page(get=Permission.VIEW)
def ledger_page(request: DashboardRequest) -> HttpResponse:
    filters = LedgerFilters(request.tenant, request.GET)
    shown = list_page(request, filters.entries())
    balances = sorted(filters.balances(), key=lambda balance: balance.currency != HOME_CURRENCY)
    context = {
        "filters": filters,
        "page": shown,
        "rows": entry_rows(shown.rows),
        "balances": [
            {
                "code": balance.code,
                "currency": balance.currency,
                "label": account_label(balance.code),
                "amount": plain_balance(balance),
            }
            for balance in balances
        ],
    }
    return render(request, "dashboard/reports/ledger.html", context)
