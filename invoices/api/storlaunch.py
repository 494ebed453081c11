from typing import Annotated, Literal

from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.api.inputs import InvoiceFilterQuery, NewInvoice
from invoices.models import Invoice, load_lines
from invoices.rows import billed_party, invoice_rows
from invoices.selectors import each_status, filter_invoices, find_invoice_document
from invoices.services.create import create_invoice
from invoices.services.drafts import Draft
from invoices.storlaunch import (
    STORLAUNCH_STATUSES,
    StorlaunchInvoice,
    stored_statuses,
    storlaunch_invoice,
    storlaunch_status,
)
from plugipay.api.fields import any_of
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.documents import downloads
from plugipay.spreadsheets import CSV, Column, Kind, api_csv_response, walk
from plugipay.workspaces.tenancy import Tenant

EXPORT_COLUMNS = [
    Column.of("id", Kind.IDENTIFIER, "id"),
    Column.of("number", Kind.IDENTIFIER, "number"),
    Column("status", Kind.TEXT, lambda row: storlaunch_status(row.status)),
    Column("customerEmail", Kind.TEXT, lambda row: billed_party(row)["email"]),
    Column.of("amount", Kind.AMOUNT, "total"),
    Column.of("currency", Kind.TEXT, "currency"),
    Column("issuedAt", Kind.TIME, lambda row: row.issued_at or row.created_at),
    Column.of("paidAt", Kind.TIME, "paid_at"),
]


class StorlaunchFilters(InvoiceFilterQuery):
    status: Annotated[list[str] | None, any_of(STORLAUNCH_STATUSES)] = Field(
        None, description="One or more, with commas. `open` takes in past-due invoices."
    )


class StorlaunchQuery(StorlaunchFilters, PageQuery):
    pass


class IssuedInvoice(NewInvoice):
    status: Literal["draft", "open"] = Field("open", description="Changes nothing: it is issued at once.")


class StorlaunchInvoiceViewSet(ApiViewSet):
    tag = "Storlaunch view"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @operation(Page[StorlaunchInvoice])
    def list(self, request: ApiRequest, query: StorlaunchQuery) -> Response:
        """List invoices, in Storlaunch's shape."""
        invoices = _filtered(request.tenant, query).defer("letterhead")
        statuses = each_status(stored_statuses(query.status))
        page = self.paginate_queryset(invoices, alternatives=statuses)
        load_lines(page)
        for invoice in page:
            # A draft's tax follows the workspace, which need not be read again for each.
            invoice.workspace = request.tenant.workspace
        return self.get_paginated_response([storlaunch_invoice(row) for row in page])

    @action(detail=False, url_path="export.csv")
    @operation(produces=(CSV,))
    def export(self, request: ApiRequest, query: StorlaunchFilters) -> StreamingHttpResponse:
        """Export invoices as CSV.

        Streams every invoice that matches, newest first, with the columns `id`, `number`, `status`,
        `customerEmail`, `amount`, `currency`, `issuedAt` and `paidAt`. Amounts are in the smallest unit.
        """
        fields = ("id", "number", "status", "total", "currency", "created_at", "issued_at", "paid_at")
        return api_csv_response(
            "invoices", EXPORT_COLUMNS, walk(invoice_rows(_filtered(request.tenant, query), *fields))
        )

    @operation(StorlaunchInvoice)
    def retrieve(self, request: ApiRequest, invoice_id: str) -> Response:
        """Retrieve an invoice, in Storlaunch's shape."""
        return Response(storlaunch_invoice(Invoice.find(request.tenant, invoice_id)))

    @action(detail=True)
    @operation(produces=(downloads.PDF,))
    def pdf(self, request: ApiRequest, invoice_id: str) -> HttpResponse:
        """Download an invoice's PDF, with no redirect."""
        return downloads.pdf_response(find_invoice_document(request.tenant, invoice_id))

    @action(detail=True)
    @operation(produces=(downloads.HTML,))
    def html(self, request: ApiRequest, invoice_id: str) -> HttpResponse:
        """Render an invoice as a self-contained page."""
        return downloads.html_response(find_invoice_document(request.tenant, invoice_id))


class StorlaunchBillingViewSet(ApiViewSet):
    tag = "Storlaunch view"
    resources = ("invoice",)

    @action(detail=False, methods=["post"], url_path="plugipay-invoice")
    @operation(StorlaunchInvoice, status=201)
    def issue(self, request: ApiRequest, body: IssuedInvoice) -> Response:
        """Create an invoice and issue it.

        Takes the body of `POST /v1/invoices`.
        """
        draft = Draft(**body.draft_fields())
        invoice = create_invoice(request.tenant, draft, issue=True, actor=request.actor)
        return Response(storlaunch_invoice(invoice), status=201)


def _filtered(tenant: Tenant, query: StorlaunchFilters) -> QuerySet[Invoice]:
    return filter_invoices(
        tenant,
        statuses=stored_statuses(query.status),
        customer_id=query.customer_id,
        subscription_id=query.subscription_id,
        created_after=query.created_after,
        created_before=query.created_before,
    )
