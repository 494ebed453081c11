from django.urls import path

from receipts.views import hosted

urlpatterns = [
    path("r/<slug:receipt_id>", hosted.page, name="hosted-receipt"),
    path("r/<slug:receipt_id>/receipt.pdf", hosted.pdf, name="hosted-receipt-pdf"),
]
