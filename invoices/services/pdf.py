from invoices.models import Invoice
from invoices.selectors import invoice_document
from plugipay.core.outbox.jobs import Queue, job
from plugipay.documents.pdf_store import refresh_pdf


@job("invoices.render_pdf", Queue.PDF)
def render_invoice_pdf(invoice_id: str) -> None:
    refresh_pdf(invoice_document(Invoice.unscoped.get(pk=invoice_id)))
