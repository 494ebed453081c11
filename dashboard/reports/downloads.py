"""Each report as a spreadsheet, under the same filters as its page."""

from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.exports.formats import in_chosen_format
from dashboard.exports.tables import Table
from dashboard.reports.filters import ReportFilters
from dashboard.reports.labels import account_label
from dashboard.roles import Permission
from plugipay.core.errors import InvalidInput
from plugipay.ledger.reports.cash_flow import cash_flow
from plugipay.ledger.reports.period import PeriodUnit
from plugipay.ledger.reports.ppn import ppn_by_month
from plugipay.ledger.reports.profit_and_loss import profit_and_loss
from plugipay.spreadsheets import Column, Kind, Money


@page(get=Permission.VIEW)
def profit_file(request: DashboardRequest) -> HttpResponseBase:
    filters = _valid_filters(request)
    report = profit_and_loss(request.tenant, filters.period, filters.chosen_currency)
    rows = [
        *((account_label(code), amount) for code, amount in report.lines.items()),
        (_("Earned, before your costs"), report.net),
        (_("Tax on sales, not counted above"), report.tax),
    ]
    columns = [
        Column(_("Profit and loss"), Kind.TEXT, itemgetter(0), width=40),
        Column(_("Amount"), Kind.AMOUNT, lambda row: Money(row[1], filters.chosen_currency)),
    ]
    return _file(request, filters, "profit-and-loss", _("Profit and loss"), columns, rows)


@page(get=Permission.VIEW)
def cash_flow_file(request: DashboardRequest) -> HttpResponseBase:
    filters = _valid_filters(request)
    columns = [
        Column.of(_("Date"), Kind.DAY, "start"),
        _amount(_("Money in"), "inflow", filters.chosen_currency),
        _amount(_("Money out"), "outflow", filters.chosen_currency),
        _amount(_("In less out"), "net", filters.chosen_currency),
    ]
    days = cash_flow(request.tenant, filters.period, filters.chosen_currency)
    return _file(request, filters, "cash-flow", _("Cash flow"), columns, days)


@page(get=Permission.VIEW)
def ppn_file(request: DashboardRequest) -> HttpResponseBase:
    filters = _valid_filters(request, default="year")
    period, currency = filters.period, filters.chosen_currency
    columns = [
        Column(_("Month starting"), Kind.DAY, lambda month: max(month.start, period.first_day)),
        _amount(_("Taxable sales"), "taxable_base", currency),
        _amount("PPN" if currency == "IDR" else _("Tax"), "tax", currency),
        _amount(_("Sales with no tax"), "untaxed_sales", currency),
    ]
    months = ppn_by_month(request.tenant, period, currency)
    return _file(request, filters, "ppn", _("PPN by month"), columns, months)


def _valid_filters(request: DashboardRequest, *, default: PeriodUnit = "month") -> ReportFilters:
    filters = ReportFilters(request.tenant, request.GET, default=default)
    for field in filters:
        if field.errors:
            raise InvalidInput(f"{field.label}: {field.errors[0]}")
    return filters


def _amount(header: str, attribute: str, currency: str) -> Column:
    read = attrgetter(attribute)
    return Column(header, Kind.AMOUNT, lambda row: Money(read(row), currency))


def _file(
    request: DashboardRequest,
    filters: ReportFilters,
    report: str,
    title: str,
    columns: Sequence[Column],
    rows: Iterable[Any],
) -> HttpResponseBase:
    period = filters.period
    mode = "-test" if request.tenant.is_test else ""
    name = f"{report}{mode}-{filters.chosen_currency}-{period.first_day}-to-{period.last_day}"
    columns = [*columns, Column(_("Currency"), Kind.TEXT, lambda row: filters.chosen_currency, width=10)]
    return in_chosen_format(request, name, Table(title, columns, rows))
