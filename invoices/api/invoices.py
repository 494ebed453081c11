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
from plugipay.api.endpoints import Call, Pending, Router
from plugipay.api.paging import Page, paginate
from plugipay.core.db.filters import filter_given
from plugipay.mail.api import SENDS_MAIL, Recipient

router = Router("Invoices", resource="invoice")

# Columns that the invoice object does not show.
UNLISTED = ("letterhead", "memo", "contained_tax", "tax_credited", "tax_refunded", "tax_rate")


@router.route("POST", "/invoices", status=201)
def create(call: Call, body: NewInvoice) -> InvoiceObject:
    """Create an invoice.

    It takes the workspace's next number at once, even as a draft. The server works out the totals.
    """
    draft = Draft(**body.draft_fields())
    return invoice_object(create_invoice(call.tenant, draft, issue=body.status == "open", actor=call.actor))


@router.route("GET", "/invoices")
def list_invoices(call: Call, query: InvoiceQuery) -> Page[InvoiceObject]:
    """List invoices."""
    statuses = query.status or []
    columns = {"customer_id": query.customer_id, "subscription_id": query.subscription_id}
    dated = filter_invoices(
        call.tenant, created_after=query.created_after, created_before=query.created_before
    )
    invoices = filter_given(dated, **columns).defer(*UNLISTED)
    return paginate(
        call.tenant, invoices, query, invoice_object, alternatives=each_status(statuses), prepare=load_lines
    )


@router.route("GET", "/invoices/{invoice_id}")
def retrieve(call: Call, invoice_id: str) -> InvoiceObject:
    """Retrieve an invoice."""
    return invoice_object(Invoice.find(call.tenant, invoice_id))


@router.route("PATCH", "/invoices/{invoice_id}")
def edit(call: Call, invoice_id: str, body: InvoiceChanges) -> InvoiceObject:
    """Edit a draft.

    Only the fields given change.
    """
    return invoice_object(edit_draft(call.tenant, invoice_id, body.draft_fields(), actor=call.actor))


@router.route("POST", "/invoices/{invoice_id}/finalize")
def finalize(call: Call, invoice_id: str) -> InvoiceObject:
    """Finalize a draft.

    Issues it, and freezes its lines, totals, both parties' details and its template. An invoice that is
    already open or past due comes back unchanged.
    """
    return invoice_object(finalize_invoice(call.tenant, invoice_id, actor=call.actor))


@router.route("POST", "/invoices/{invoice_id}/send-email", **SENDS_MAIL)
def send_email(call: Call, invoice_id: str, body: Recipient) -> Pending:
    """Email an invoice.

    Sends the PDF and the hosted link, and waits up to ten seconds for the mail server.
    """
    return Pending(send_invoice(call.tenant, invoice_id, to=body.to, awaited=True, actor=call.actor).id)


@router.route("POST", "/invoices/{invoice_id}/send", **SENDS_MAIL)
def send(call: Call, invoice_id: str, body: Recipient) -> Pending:
    """Email an invoice, by its shorter route."""
    return send_email(call, invoice_id, body)


@router.route("POST", "/invoices/{invoice_id}/void", needs_idempotency_key=True)
def void(call: Call, invoice_id: str, body: VoidOptions) -> InvoiceObject:
    """Void an invoice.

    Cancels a draft, open or past-due invoice. It keeps its number; nothing is ever deleted.
    """
    return invoice_object(void_invoice(call.tenant, invoice_id, metadata=body.metadata, actor=call.actor))


@router.route("POST", "/invoices/{invoice_id}/mark-uncollectible")
def mark_uncollectible(call: Call, invoice_id: str) -> InvoiceObject:
    """Write an invoice off.

    Moves what is due to bad debt. The invoice can still be paid, which reverses that.
    """
    return invoice_object(write_off_invoice(call.tenant, invoice_id, actor=call.actor))


@router.route("POST", "/invoices/{invoice_id}/replace-link")
def replace_link(call: Call, invoice_id: str) -> InvoiceObject:
    """Replace an invoice's link.

    Gives it a new `hostedInvoiceUrl`. Earlier links stop working, and its id no longer opens the hosted page
    or the public routes.
    """
    return invoice_object(replace_invoice_link(call.tenant, invoice_id, actor=call.actor))
