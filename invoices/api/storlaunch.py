from typing import Annotated, Literal

from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from pydantic import Field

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
from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import any_of
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.documents import downloads
from plugipay.spreadsheets import CSV, Column, Kind, api_csv_response, walk

router = Router("Storlaunch view", resource="invoice")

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


@router.route("GET", "/payment/invoices")
def list_invoices(call: Call, query: StorlaunchQuery) -> Page[StorlaunchInvoice]:
    """List invoices, in Storlaunch's shape."""

    def present(invoice: Invoice) -> StorlaunchInvoice:
        # A draft's tax follows the workspace, which need not be read again for each.
        invoice.workspace = call.tenant.workspace
        return storlaunch_invoice(invoice)

    invoices = _filtered(call, query).defer("letterhead")
    statuses = each_status(stored_statuses(query.status))
    return paginate(call.tenant, invoices, query, present, alternatives=statuses, prepare=load_lines)


@router.route("GET", "/payment/invoices/export.csv", produces=(CSV,))
def export(call: Call, query: StorlaunchFilters) -> StreamingHttpResponse:
    """Export invoices as CSV.

    Streams every invoice that matches, newest first, with the columns `id`, `number`, `status`,
    `customerEmail`, `amount`, `currency`, `issuedAt` and `paidAt`. Amounts are in the smallest unit.
    """
    fields = ("id", "number", "status", "total", "currency", "created_at", "issued_at", "paid_at")
    return api_csv_response("invoices", EXPORT_COLUMNS, walk(invoice_rows(_filtered(call, query), *fields)))


@router.route("GET", "/payment/invoices/{invoice_id}")
def retrieve(call: Call, invoice_id: str) -> StorlaunchInvoice:
    """Retrieve an invoice, in Storlaunch's shape."""
    return storlaunch_invoice(Invoice.find(call.tenant, invoice_id))


@router.route("GET", "/payment/invoices/{invoice_id}/pdf", produces=(downloads.PDF,))
def pdf(call: Call, invoice_id: str) -> HttpResponse:
    """Download an invoice's PDF, with no redirect."""
    return downloads.pdf_response(find_invoice_document(call.tenant, invoice_id))


@router.route("GET", "/payment/invoices/{invoice_id}/html", produces=(downloads.HTML,))
def html(call: Call, invoice_id: str) -> HttpResponse:
    """Render an invoice as a self-contained page."""
    return downloads.html_response(find_invoice_document(call.tenant, invoice_id))


@router.route("POST", "/billing/plugipay-invoice", status=201)
def issue(call: Call, body: IssuedInvoice) -> StorlaunchInvoice:
    """Create an invoice and issue it.

    Takes the body of `POST /v1/invoices`.
    """
    draft = Draft(**body.draft_fields())
    return storlaunch_invoice(create_invoice(call.tenant, draft, issue=True, actor=call.actor))


def _filtered(call: Call, query: StorlaunchFilters) -> QuerySet[Invoice]:
    return filter_invoices(
        call.tenant,
        statuses=stored_statuses(query.status),
        customer_id=query.customer_id,
        subscription_id=query.subscription_id,
        created_after=query.created_after,
        created_before=query.created_before,
    )
