from django.urls import path

from dashboard.invoices import actions, bulk, views
from dashboard.invoices.sharing import download_paths
from invoices.selectors import find_invoice_document

urlpatterns = [
    path("dashboard/invoices", views.invoice_list, name="invoices"),
    path("dashboard/invoices/selected/finalize", bulk.finalize, name="invoices-finalize"),
    path("dashboard/invoices/selected/send", bulk.send, name="invoices-send"),
    path("dashboard/invoices/selected/download", bulk.download, name="invoices-download"),
    path("dashboard/invoices/<slug:invoice_id>", views.invoice_detail, name="invoice"),
    path("dashboard/invoices/<slug:invoice_id>/finalize", actions.finalize, name="invoice-finalize"),
    path("dashboard/invoices/<slug:invoice_id>/send", actions.send, name="invoice-send"),
    path("dashboard/invoices/<slug:invoice_id>/pay", actions.pay, name="invoice-pay"),
    path("dashboard/invoices/<slug:invoice_id>/void", actions.void, name="invoice-void"),
    path("dashboard/invoices/<slug:invoice_id>/write-off", actions.write_off, name="invoice-write-off"),
    path("dashboard/invoices/<slug:invoice_id>/duplicate", actions.duplicate, name="invoice-duplicate"),
    *download_paths("invoice", find_invoice_document),
]
