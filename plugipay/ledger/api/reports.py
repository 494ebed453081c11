from typing import Annotated

from django.http import StreamingHttpResponse
from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response
from typing_extensions import TypedDict

from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso
from plugipay.ledger.api.report_ranges import LedgerFileQuery, ReportQuery
from plugipay.ledger.reports.cash_flow import Flow, cash_flow
from plugipay.ledger.reports.period import Period, entries_between
from plugipay.ledger.reports.ppn import TaxMonth, ppn_by_month
from plugipay.ledger.reports.profit_and_loss import profit_and_loss
from plugipay.spreadsheets import CSV, Column, Kind, api_csv_response, walk

LEDGER_COLUMNS = [
    Column.of("id", Kind.TEXT, "id"),
    Column.of("postedAt", Kind.TIME, "posted_at"),
    Column.of("txId", Kind.TEXT, "tx_id"),
    Column.of("code", Kind.TEXT, "code"),
    Column.of("direction", Kind.TEXT, "direction"),
    Column.of("amount", Kind.AMOUNT, "amount"),
    Column.of("currency", Kind.TEXT, "currency"),
    Column.of("sourceType", Kind.TEXT, "source_type"),
    Column.of("sourceId", Kind.TEXT, "source_id"),
    Column.of("memo", Kind.TEXT, "memo"),
]

# Declared by a call, because `from` is a keyword.
Heading = TypedDict("Heading", {"from": Timestamp, "to": Timestamp, "currency": str})


class PnlLine(Shape):
    code: str
    """The ledger account."""
    amount: int
    """What it adds to `net`, so refunds and bad debt are negative."""


class PnlReport(Heading, Shape):
    revenue: int
    """Without tax, and less voids and credit notes."""
    refunds: int
    """Without tax. Returning an overpayment does not count."""
    badDebt: int
    """Written off, less what was paid after all."""
    platformFees: int
    """Always 0."""
    tax: int
    """Charged on sales, less that on voids and refunds."""
    net: int
    """`revenue - refunds - badDebt`. Tax was never in `revenue`, so it is not taken off."""
    lines: list[PnlLine]


class CashFlowBucket(Shape):
    day: Annotated[str, Field(json_schema_extra={"format": "date"})]
    inflow: int
    outflow: int
    net: int


class CashFlowReport(Heading, Shape):
    totalInflow: int
    """Payments, with their tax and any overpayment."""
    totalOutflow: int
    """Refunds, and payments that were taken back."""
    net: int
    buckets: list[CashFlowBucket]
    """Every day of the range in the workspace's time zone, oldest first."""


class PpnMonth(Shape):
    month: str
    """Such as `2026-06`."""
    taxableBase: int
    """Sales that carried tax, without that tax."""
    tax: int
    untaxedSales: int


class PpnReport(Heading, Shape):
    taxableBase: int
    tax: int
    untaxedSales: int
    months: list[PpnMonth]
    """Every month of the range in the workspace's time zone, oldest first."""


class ReportViewSet(ApiViewSet):
    tag = "Reports"
    resources = ("report",)

    @action(detail=False)
    @operation(PnlReport)
    def pnl(self, request: ApiRequest, query: ReportQuery) -> Response:
        """Report profit and loss.

        A sale counts when its invoice is issued. With no range, this month so far.
        """
        period = query.period(request.tenant.workspace.zone)
        report = profit_and_loss(request.tenant, period, query.currency)
        return Response(
            PnlReport(
                {
                    **_heading(period, query),
                    "revenue": report.revenue,
                    "refunds": report.refunds,
                    "badDebt": report.bad_debt,
                    "platformFees": 0,
                    "tax": report.tax,
                    "net": report.net,
                    "lines": [{"code": code, "amount": amount} for code, amount in report.lines.items()],
                }
            )
        )

    @action(detail=False, url_path="cash-flow")
    @operation(CashFlowReport)
    def cash_flow_report(self, request: ApiRequest, query: ReportQuery) -> Response:
        """Report cash flow by day.

        With no range, this month so far.
        """
        period = query.bounded_period(request.tenant.workspace.zone)
        days = cash_flow(request.tenant, period, query.currency)
        total = Flow.total(days)
        return Response(
            CashFlowReport(
                {
                    **_heading(period, query),
                    "totalInflow": total.inflow,
                    "totalOutflow": total.outflow,
                    "net": total.net,
                    "buckets": [
                        {
                            "day": day.start.isoformat(),
                            "inflow": day.inflow,
                            "outflow": day.outflow,
                            "net": day.net,
                        }
                        for day in days
                    ],
                }
            )
        )

    @action(detail=False)
    @operation(PpnReport)
    def ppn(self, request: ApiRequest, query: ReportQuery) -> Response:
        """Report PPN by month.

        Voids and refunds count in the month that they happen. With no range, this year so far.
        """
        period = query.bounded_period(request.tenant.workspace.zone, default="year")
        months = ppn_by_month(request.tenant, period, query.currency)
        total = TaxMonth.total(months)
        return Response(
            PpnReport(
                {
                    **_heading(period, query),
                    "taxableBase": total.taxable_base,
                    "tax": total.tax,
                    "untaxedSales": total.untaxed_sales,
                    "months": [
                        {
                            "month": f"{month.start:%Y-%m}",
                            "taxableBase": month.taxable_base,
                            "tax": month.tax,
                            "untaxedSales": month.untaxed_sales,
                        }
                        for month in months
                    ],
                }
            )
        )

    @action(detail=False, url_path="ledger.csv")
    @operation(produces=(CSV,))
    def ledger_file(self, request: ApiRequest, query: LedgerFileQuery) -> StreamingHttpResponse:
        """Download the ledger as CSV.

        In the order written, with amounts in the smallest unit. With no range, every entry.
        """
        entries = entries_between(request.tenant, *query.edges(request.tenant.workspace.zone), query.currency)
        return api_csv_response("ledger", LEDGER_COLUMNS, walk(entries, by="sequence"))


def _heading(period: Period, query: ReportQuery) -> Heading:
    return {"from": iso(period.start), "to": iso(period.end), "currency": query.currency}
