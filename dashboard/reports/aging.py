"""The aging report's page and file. Each figure links to the invoices that add up to it."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.charts import Scale
from dashboard.exports.formats import download
from dashboard.exports.tables import NARROW, WIDE, Table
from dashboard.invoices.filters import ANY_AGE
from dashboard.reports.filters import RangeFilters
from dashboard.roles import Permission
from plugipay.ledger.reports.period import today
from plugipay.spreadsheets import Column, Kind, Money
from receivables.aging import AGES, Age, Aging, Debtor, aging_by_currency

SHOWN_CUSTOMERS = 200


@dataclass(frozen=True)
class Cell:
    label: object
    amount: int
    url: str


@page(get=Permission.VIEW)
def aging_page(request: DashboardRequest) -> HttpResponse:
    day = today(request.tenant.workspace.zone)
    reports = aging_by_currency(request.tenant, day)
    context: dict[str, Any] = {"filters": RangeFilters(request.tenant, request.GET), "day": day}
    if reports:
        report = next((each for each in reports if each.currency == request.GET.get("currency")), reports[0])
        currency = report.currency
        totals, scale = _cells(report, currency=currency), Scale.fitting(report.amounts.values(), currency)
        context |= {
            "currency": currency,
            "currencies": [each.currency for each in reports],
            "scale": scale,
            "bars": [(cell, scale.percent(cell.amount)) for cell in totals[:-1]],
            "totals": totals,
            "rows": [
                (debtor, _cells(debtor, currency=currency, customer=debtor.id))
                for debtor in report.debtors[:SHOWN_CUSTOMERS]
            ],
            "is_cut": len(report.debtors) > SHOWN_CUSTOMERS,
        }
    return render(request, "dashboard/reports/aging.html", context)


@page(get=Permission.VIEW)
def aging_file(request: DashboardRequest) -> HttpResponseBase:
    """Every customer, in every currency."""

    def aged(age: Age) -> Column:
        return Column(str(age.label), Kind.AMOUNT, lambda row: Money(row[0].amounts[age.key], row[1]))

    columns = [
        Column(_("Customer"), Kind.TEXT, lambda row: str(row[0]), WIDE),
        Column(_("Currency"), Kind.TEXT, lambda row: row[1], NARROW),
        *map(aged, AGES.values()),
        Column(_("Total"), Kind.AMOUNT, lambda row: Money(row[0].total, row[1])),
    ]
    reports = aging_by_currency(request.tenant, today(request.tenant.workspace.zone))
    rows = [(debtor, report.currency) for report in reports for debtor in report.debtors]
    return download(request, Table(_("Aging"), columns, rows))


def _cells(owed: Aging | Debtor, **filters: str) -> list[Cell]:
    """One for each age, then the total."""
    figures: list[tuple[str, object, int]] = [
        *((key, AGES[key].label, amount) for key, amount in owed.amounts.items()),
        (ANY_AGE, _("Total"), owed.total),
    ]
    return [
        Cell(label, amount, reverse("dashboard:invoices", query={"age": key, **filters}))
        for key, label, amount in figures
    ]
