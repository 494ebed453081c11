from django.urls import path

from payments.views import callbacks, returns

urlpatterns = [
    path("callbacks/<slug:kind>/<slug:account_id>", callbacks.receive, name="provider-callback"),
    path("pay/<slug:attempt_id>/return", returns.from_provider, name="payment-return"),
]
