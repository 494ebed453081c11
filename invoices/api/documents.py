from django.http import HttpResponse, HttpResponseRedirect

from invoices.models import Invoice
from invoices.selectors import find_invoice_document
from invoices.views.signed_pdf import signed_pdf_url
from plugipay.api.endpoints import Call, Router
from plugipay.core.errors import NotFound
from plugipay.documents import downloads
from receipts.selectors import receipt_for_source
from receipts.shapes import ReceiptObject, receipt_object

router = Router("Invoices", resource="invoice")


@router.route("GET", "/invoices/{invoice_id}/pdf", status=302, produces=(downloads.PDF,))
def redirect_to_pdf(call: Call, invoice_id: str) -> HttpResponse:
    """Get a link to an invoice's PDF.

    The link needs no key, and expires in five minutes.
    """
    return HttpResponseRedirect(signed_pdf_url(Invoice.find(call.tenant, invoice_id)))


@router.route("GET", "/invoices/{invoice_id}/invoice.pdf", produces=(downloads.PDF,))
def pdf(call: Call, invoice_id: str) -> HttpResponse:
    """Download an invoice's PDF."""
    return downloads.pdf_response(find_invoice_document(call.tenant, invoice_id))


@router.route("GET", "/invoices/{invoice_id}/invoice.html", produces=(downloads.HTML,))
def html(call: Call, invoice_id: str) -> HttpResponse:
    """Render an invoice as HTML."""
    return downloads.html_response(find_invoice_document(call.tenant, invoice_id))


@router.route("GET", "/invoices/{invoice_id}/invoice.escpos", produces=(downloads.ESCPOS,))
def escpos(call: Call, invoice_id: str, query: downloads.PaperQuery) -> HttpResponse:
    """Render an invoice for a thermal printer."""
    return downloads.escpos_response(find_invoice_document(call.tenant, invoice_id), query)


@router.route("GET", "/invoices/{invoice_id}/receipt")
def receipt(call: Call, invoice_id: str) -> ReceiptObject:
    """Retrieve a paid invoice's receipt."""
    invoice = Invoice.find(call.tenant, invoice_id)
    found = receipt_for_source(call.tenant, invoice.id)
    if found is None:
        raise NotFound(f"Invoice {invoice.number} has no receipt, because it is not paid.")
    return receipt_object(found)
