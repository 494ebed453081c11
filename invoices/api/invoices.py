from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.api.inputs import InvoiceChanges, InvoiceQuery, NewInvoice, VoidOptions
from invoices.models import Invoice, load_lines
from invoices.selectors import each_status, filter_invoices
from invoices.services.create import create_invoice
from invoices.services.drafts import Draft
from invoices.services.edit import edit_draft
from invoices.services.finalize import finalize_invoice
from invoices.services.replace_link import replace_invoice_link
from invoices.services.send import send_invoice
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from invoices.shapes import InvoiceObject, invoice_object
from plugipay.api.idempotency import Pending
from plugipay.api.operations import operation
from plugipay.api.paging import Page
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.mail.api import SENDS_MAIL, Recipient

# Columns that the invoice object does not show.
UNLISTED = ("letterhead", "memo", "contained_tax", "tax_credited", "tax_refunded", "tax_rate")


class InvoiceViewSet(ApiViewSet):
    tag = "Invoices"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @operation(InvoiceObject, status=201)
    def create(self, request: ApiRequest, body: NewInvoice) -> Response:
        """Create an invoice.

        It takes the workspace's next number at once, even as a draft. The server works out the totals.
        """
        draft = Draft(**body.draft_fields())
        invoice = create_invoice(request.tenant, draft, issue=body.status == "open", actor=request.actor)
        return Response(invoice_object(invoice), status=201)

    @operation(Page[InvoiceObject])
    def list(self, request: ApiRequest, query: InvoiceQuery) -> Response:
        """List invoices."""
        invoices = filter_invoices(
            request.tenant,
            customer_id=query.customer_id,
            subscription_id=query.subscription_id,
            created_after=query.created_after,
            created_before=query.created_before,
        ).defer(*UNLISTED)
        page = self.paginate_queryset(invoices, alternatives=each_status(query.status or []))
        load_lines(page)
        return self.get_paginated_response([invoice_object(row) for row in page])

    @operation(InvoiceObject)
    def retrieve(self, request: ApiRequest, invoice_id: str) -> Response:
        """Retrieve an invoice."""
        return Response(invoice_object(Invoice.find(request.tenant, invoice_id)))

    @operation(InvoiceObject)
    def partial_update(self, request: ApiRequest, invoice_id: str, body: InvoiceChanges) -> Response:
        """Edit a draft.

        Only the fields given change.
        """
        invoice = edit_draft(request.tenant, invoice_id, body.draft_fields(), actor=request.actor)
        return Response(invoice_object(invoice))

    @action(detail=True, methods=["post"])
    @operation(InvoiceObject)
    def finalize(self, request: ApiRequest, invoice_id: str) -> Response:
        """Finalize a draft.

        Issues it, and freezes its lines, totals, both parties' details and its template. An invoice that is
        already open or past due comes back unchanged.
        """
        return Response(invoice_object(finalize_invoice(request.tenant, invoice_id, actor=request.actor)))

    @action(detail=True, methods=["post"], url_path="send-email")
    @operation(**SENDS_MAIL)
    def send_email(self, request: ApiRequest, invoice_id: str, body: Recipient) -> Pending:
        """Email an invoice.

        Sends the PDF and the hosted link, and waits up to ten seconds for the mail server.
        """
        return Pending(
            send_invoice(request.tenant, invoice_id, to=body.to, awaited=True, actor=request.actor).id
        )

    @action(detail=True, methods=["post"])
    @operation(**SENDS_MAIL)
    def send(self, request: ApiRequest, invoice_id: str, body: Recipient) -> Pending:
        """Email an invoice, by its shorter route."""
        return Pending(
            send_invoice(request.tenant, invoice_id, to=body.to, awaited=True, actor=request.actor).id
        )

    @action(detail=True, methods=["post"])
    @operation(InvoiceObject, needs_idempotency_key=True)
    def void(self, request: ApiRequest, invoice_id: str, body: VoidOptions) -> Response:
        """Void an invoice.

        Cancels a draft, open or past-due invoice. It keeps its number; nothing is ever deleted.
        """
        invoice = void_invoice(request.tenant, invoice_id, metadata=body.metadata, actor=request.actor)
        return Response(invoice_object(invoice))

    @action(detail=True, methods=["post"], url_path="mark-uncollectible")
    @operation(InvoiceObject)
    def mark_uncollectible(self, request: ApiRequest, invoice_id: str) -> Response:
        """Write an invoice off.

        Moves what is due to bad debt. The invoice can still be paid, which reverses that.
        """
        return Response(invoice_object(write_off_invoice(request.tenant, invoice_id, actor=request.actor)))

    @action(detail=True, methods=["post"], url_path="replace-link")
    @operation(InvoiceObject)
    def replace_link(self, request: ApiRequest, invoice_id: str) -> Response:
        """Replace an invoice's link.

        Gives it a new `hostedInvoiceUrl`. Earlier links stop working, and its id no longer opens the hosted
        page or the public routes.
        """
        return Response(invoice_object(replace_invoice_link(request.tenant, invoice_id, actor=request.actor)))
