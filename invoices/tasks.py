from invoices.services.note_view import invoice_view
from invoices.services.past_due import mark_overdue_invoices
from invoices.services.pdf import render_invoice_pdf
from plugipay.core.celery import periodic

__all__ = ["invoice_view", "render_invoice_pdf"]

periodic("invoices.mark_overdue")(mark_overdue_invoices)
