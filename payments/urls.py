from django.urls import path, re_path

from payments.views import actions, callbacks, checkout, refunds, returns

urlpatterns = [
    path("refund/<slug:refund_id>.pdf", refunds.receipt, name="refund-receipt"),
    path("c/<slug:page_id>/refunds/<slug:refund_id>.pdf", refunds.receipt, name="private-refund-receipt"),
    path("callbacks/<slug:kind>/<slug:account_id>", callbacks.receive, name="provider-callback"),
    path("pay/<slug:attempt_id>/return", returns.from_provider, name="payment-return"),
    path("pay/<slug:attempt_id>/qr.png", actions.qr_code, name="payment-qr"),
    re_path(r"^c/(?P<session_id>(?:sess|paylink)_[0-9A-Za-z]+)\Z", checkout.page, name="hosted-checkout"),
    path("c/<slug:page_id>/pay", actions.choose),
    path("c/<slug:page_id>/claim", actions.claim),
    path("c/<slug:page_id>/simulate", actions.simulate),
    path("c/<slug:page_id>/status", actions.status),
]
