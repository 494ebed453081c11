from typing import Annotated

from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Currency
from plugipay.api.inputs import Query
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.shapes import Shape
from plugipay.ledger.reports.period import today
from receivables.aging import Aging, Debtor, aging_by_currency


class AgingQuery(Query):
    currency: Currency | None = Field(None, description="Without it, every currency.")


class AgedAmounts(Shape):
    notYetDue: int
    """Due today or later, or with no due date."""
    days1To30: int
    days31To60: int
    days61To90: int
    over90Days: int
    total: int


class CustomerAging(AgedAmounts):
    customerId: str
    customerName: str | None


class CurrencyAging(AgedAmounts):
    currency: str
    customers: list[CustomerAging]
    """Whoever owes most comes first."""


class AgingReport(Shape):
    asOf: Annotated[str, Field(json_schema_extra={"format": "date"})]
    """Today, in the workspace's time zone."""
    currencies: list[CurrencyAging]
    """Those in which something is owed."""


class AgingViewSet(ApiViewSet):
    tag = "Reports"
    resources = ("report",)

    @action(detail=False)
    @operation(AgingReport)
    def aging(self, request: ApiRequest, query: AgingQuery) -> Response:
        """Report what is owed, by how late it is.

        In calendar days in the workspace's time zone. Each currency's `total` is the ledger's `receivable`.
        """
        day = today(request.tenant.workspace.zone)
        reports = aging_by_currency(request.tenant, day, query.currency)
        return Response(
            AgingReport(asOf=day.isoformat(), currencies=[_currency(report) for report in reports])
        )


def _currency(report: Aging) -> CurrencyAging:
    return {
        "currency": report.currency,
        **_amounts(report),
        "customers": [
            {"customerId": debtor.id, "customerName": debtor.name, **_amounts(debtor)}
            for debtor in report.debtors
        ],
    }


def _amounts(owed: Aging | Debtor) -> AgedAmounts:
    amounts = owed.amounts
    return {
        "notYetDue": amounts["not_due"],
        "days1To30": amounts["1_30"],
        "days31To60": amounts["31_60"],
        "days61To90": amounts["61_90"],
        "over90Days": amounts["over_90"],
        "total": owed.total,
    }
