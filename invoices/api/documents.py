from django.http import HttpResponse, HttpResponseRedirect
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.models import Invoice
from invoices.selectors import find_invoice_document
from invoices.views.signed_pdf import signed_pdf_url
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import NotFound
from plugipay.documents import downloads
from receipts.selectors import receipt_for_source
from receipts.shapes import ReceiptObject, receipt_object


class InvoiceDocumentViewSet(ApiViewSet):
    tag = "Invoices"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @action(detail=True, url_path="pdf")
    @operation(status=302, produces=(downloads.PDF,))
    def redirect_to_pdf(self, request: ApiRequest, invoice_id: str) -> HttpResponse:
        """Get a link to an invoice's PDF.

        The link needs no key, and expires in five minutes.
        """
        return HttpResponseRedirect(signed_pdf_url(Invoice.find(request.tenant, invoice_id)))

    @action(detail=True, url_path="invoice.pdf")
    @operation(produces=(downloads.PDF,))
    def pdf(self, request: ApiRequest, invoice_id: str) -> HttpResponse:
        """Download an invoice's PDF."""
        return downloads.pdf_response(find_invoice_document(request.tenant, invoice_id))

    @action(detail=True, url_path="invoice.html")
    @operation(produces=(downloads.HTML,))
    def html(self, request: ApiRequest, invoice_id: str) -> HttpResponse:
        """Render an invoice as HTML."""
        return downloads.html_response(find_invoice_document(request.tenant, invoice_id))

    @action(detail=True, url_path="invoice.escpos")
    @operation(produces=(downloads.ESCPOS,))
    def escpos(self, request: ApiRequest, invoice_id: str, query: downloads.PaperQuery) -> HttpResponse:
        """Render an invoice for a thermal printer."""
        return downloads.escpos_response(find_invoice_document(request.tenant, invoice_id), query)

    @action(detail=True)
    @operation(ReceiptObject)
    def receipt(self, request: ApiRequest, invoice_id: str) -> Response:
        """Retrieve a paid invoice's receipt."""
        invoice = Invoice.find(request.tenant, invoice_id)
        found = receipt_for_source(request.tenant, invoice.id)
        if found is None:
            raise NotFound(f"Invoice {invoice.number} has no receipt, because it is not paid.")
        return Response(receipt_object(found))
