from django.urls import path

from payments.views import callbacks, refunds, returns

urlpatterns = [
    path("refund/<slug:refund_id>.pdf", refunds.receipt, name="refund-receipt"),
    path("callbacks/<slug:kind>/<slug:account_id>", callbacks.receive, name="provider-callback"),
    path("pay/<slug:attempt_id>/return", returns.from_provider, name="payment-return"),
]
