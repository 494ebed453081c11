from django.urls import path

from dashboard.invoices.sharing import download_paths
from dashboard.receipts import views
from receipts.models import Receipt
from receipts.selectors import receipt_document

urlpatterns = [
    path("dashboard/receipts", views.receipt_list, name="receipts"),
    path("dashboard/receipts/<slug:receipt_id>", views.receipt_detail, name="receipt"),
    path("dashboard/receipts/<slug:receipt_id>/send", views.send, name="receipt-send"),
    path("dashboard/receipts/<slug:receipt_id>/reissue", views.reissue, name="receipt-reissue"),
    *download_paths("receipt", lambda tenant, pk: receipt_document(Receipt.find(tenant, pk))),
]
