from datetime import date, datetime
from typing import Annotated

from django.http import HttpResponse
from pydantic import AfterValidator, Field
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Currency, DayOrMoment
from plugipay.api.idempotency import Pending
from plugipay.api.inputs import Body, Query
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core import times
from plugipay.core.shapes import Shape
from plugipay.customers.models import Customer
from plugipay.documents import downloads
from plugipay.documents.data import MovementKind, StatementDocument
from plugipay.mail.api import SENDS_MAIL, Recipient
from plugipay.workspaces.tenancy import Tenant
from receivables.services.send_statement import send_statement
from receivables.statements import requested_statement

FROM = "The first day, in the workspace's time zone. By default 1 January of the last day's year."
TO = "The last day. By default today."
CURRENCY = "By default, that of the customer's latest invoice."


def _bare_date(value: date) -> date:
    if isinstance(value, datetime):
        raise ValueError("Use a date with no time, such as 2026-06-15")
    return value


Day = Annotated[DayOrMoment, AfterValidator(_bare_date)]


class StatementQuery(Query):
    # Capitalised because `from` is a keyword. The URL spells it in lower case.
    From: Day | None = Field(None, description=FROM)
    to: Day | None = Field(None, description=TO)
    currency: Currency | None = Field(None, description=CURRENCY)


class StatementPeriod(Body):
    From: Day | None = Field(None, description=FROM)
    to: Day | None = Field(None, description=TO)


class StatementMail(Recipient):
    period: StatementPeriod | None = None
    currency: Currency | None = Field(None, description=CURRENCY)


class MovementObject(Shape):
    type: MovementKind
    at: str
    invoiceId: str
    invoiceNumber: str
    reference: str | None
    """A credit note's number, or a payment's reference."""
    amount: int
    """Negative when it lowers what is owed."""
    balance: int


class StatementObject(Shape):
    customerId: str
    currency: str
    firstDay: str
    lastDay: str
    openingBalance: int
    movements: list[MovementObject]
    closingBalance: int
    creditHeld: int
    """Paid beyond what was due and not refunded, at the period's end. It is no part of the balance."""


class StatementViewSet(ApiViewSet):
    tag = "Statements"
    resources = ("invoice",)
    lookup_url_kwarg = "customer_id"

    @action(detail=True)
    @operation(StatementObject)
    def statement(self, request: ApiRequest, customer_id: str, query: StatementQuery) -> Response:
        """Retrieve a customer's statement."""
        statement = _statement(request.tenant, customer_id, query)
        return Response(
            StatementObject(
                customerId=statement.id,
                currency=statement.currency,
                firstDay=statement.start.isoformat(),
                lastDay=statement.end.isoformat(),
                openingBalance=statement.opening_balance,
                movements=[
                    {
                        "type": movement.kind,
                        "at": times.iso(movement.at),
                        "invoiceId": movement.invoice_id,
                        "invoiceNumber": movement.invoice_number,
                        "reference": movement.reference,
                        "amount": movement.amount,
                        "balance": movement.balance,
                    }
                    for movement in statement.movements
                ],
                closingBalance=statement.total,
                creditHeld=statement.credit_held,
            )
        )

    @action(detail=True, url_path="statement.pdf")
    @operation(produces=(downloads.PDF,))
    def pdf(self, request: ApiRequest, customer_id: str, query: StatementQuery) -> HttpResponse:
        """Download a customer's statement as a PDF."""
        return downloads.pdf_response(_statement(request.tenant, customer_id, query))

    @action(detail=True, methods=["post"], url_path="statement/email")
    @operation(**SENDS_MAIL)
    def email(self, request: ApiRequest, customer_id: str, body: StatementMail) -> Pending:
        """Email a customer's statement."""
        message = send_statement(
            request.tenant,
            customer_id,
            start=body.period.From if body.period else None,
            end=body.period.to if body.period else None,
            currency=body.currency,
            to=body.to,
            awaited=True,
            actor=request.actor,
        )
        return Pending(message.id)


def _statement(tenant: Tenant, customer_id: str, query: StatementQuery) -> StatementDocument:
    customer = Customer.find(tenant, customer_id)
    return requested_statement(customer, start=query.From, end=query.to, currency=query.currency)
