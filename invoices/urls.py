from django.urls import path

from invoices.views import hosted
from invoices.views.signed_pdf import signed_pdf

urlpatterns = [
    path("c/<slug:invoice_id>", hosted.page, name="hosted-invoice"),
    path("c/<slug:invoice_id>/invoice.pdf", hosted.pdf, name="hosted-invoice-pdf"),
    path("downloads/<token>/invoice.pdf", signed_pdf, name="signed-invoice-pdf"),
]
