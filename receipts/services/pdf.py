from plugipay.core.outbox.jobs import Queue, job
from plugipay.documents.pdf_store import refresh_pdf
from receipts.models import Receipt
from receipts.selectors import receipt_document


@job("receipts.render_pdf", Queue.PDF)
def render_receipt_pdf(receipt_id: str) -> None:
    refresh_pdf(receipt_document(Receipt.unscoped.get(pk=receipt_id)))
