from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpResponse

from invoices.selectors import credit_note_document
from plugipay.core.errors import NotFound
from plugipay.documents.downloads import pdf_response
from plugipay.documents.rendering.sheet import invoice_status
from portal import selectors
from portal.views.visit import Visit, customer_page

PAGE_SIZE = 20


@customer_page()
def invoices(visit: Visit) -> HttpResponse:
    page = _page(visit, selectors.issued_invoices(visit.customer))
    return visit.show(
        "invoices",
        tab="invoices",
        page=page,
        rows=[(invoice, invoice_status(invoice.status, invoice.amount_due)) for invoice in page],
        has_credit_notes=selectors.credit_notes_of(visit.customer).exists(),
    )


@customer_page()
def receipts(visit: Visit) -> HttpResponse:
    return visit.show("receipts", tab="receipts", page=_page(visit, selectors.receipts_of(visit.customer)))


@customer_page()
def credit_notes(visit: Visit) -> HttpResponse:
    notes = selectors.credit_notes_of(visit.customer).select_related("invoice")
    page = _page(visit, notes.defer("snapshot", "invoice__letterhead"))
    return visit.show("credit_notes", tab="invoices", page=page)


@customer_page()
def credit_note_pdf(visit: Visit, credit_note_id: str) -> HttpResponse:
    note = selectors.credit_notes_of(visit.customer).filter(id=credit_note_id).first()
    if note is None:
        raise NotFound("The customer has no such credit note.")
    return pdf_response(credit_note_document(note))


def _page(visit: Visit, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, PAGE_SIZE).get_page(visit.request.GET.get("page"))
