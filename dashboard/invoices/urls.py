from django.urls import path

from dashboard.invoices import actions, bulk, settling, views
from dashboard.invoices.sharing import download_paths
from invoices.selectors import find_invoice_document

CREDIT_NOTE = "dashboard/invoices/credit-notes/<slug:credit_note_id>"

urlpatterns = [
    path("dashboard/invoices", views.invoice_list, name="invoices"),
    path("dashboard/invoices/selected/finalize", bulk.finalize, name="invoices-finalize"),
    path("dashboard/invoices/selected/send", bulk.send, name="invoices-send"),
    path("dashboard/invoices/selected/download", bulk.download, name="invoices-download"),
    path(CREDIT_NOTE, settling.credit_note, name="credit-note"),
    path(f"{CREDIT_NOTE}/document.pdf", settling.credit_note_pdf, name="credit-note-pdf"),
    path(f"{CREDIT_NOTE}/send", settling.send_note, name="credit-note-send"),
    path("dashboard/invoices/<slug:invoice_id>", views.invoice_detail, name="invoice"),
    path("dashboard/invoices/<slug:invoice_id>/finalize", actions.finalize, name="invoice-finalize"),
    path("dashboard/invoices/<slug:invoice_id>/send", actions.send, name="invoice-send"),
    path("dashboard/invoices/<slug:invoice_id>/pay", settling.pay, name="invoice-pay"),
    path("dashboard/invoices/<slug:invoice_id>/credit", settling.credit, name="invoice-credit"),
    path("dashboard/invoices/<slug:invoice_id>/reading", settling.reading, name="invoice-reading"),
    path("dashboard/invoices/<slug:invoice_id>/void", actions.void, name="invoice-void"),
    path("dashboard/invoices/<slug:invoice_id>/write-off", actions.write_off, name="invoice-write-off"),
    path("dashboard/invoices/<slug:invoice_id>/duplicate", actions.duplicate, name="invoice-duplicate"),
    path(
        "dashboard/invoices/<slug:invoice_id>/replace-link", actions.replace_link, name="invoice-replace-link"
    ),
    *download_paths("invoice", find_invoice_document),
]
