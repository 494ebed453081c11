from functools import partial

from django.urls import path

from plugipay.api.routers import ApiRouter
from receipts.api.receipts import EMAIL_SCOPES, ReceiptViewSet

router = ApiRouter()
router.register("receipts", ReceiptViewSet, basename="receipt")

storlaunch = partial(ReceiptViewSet.as_view, tag="Storlaunch view")

urlpatterns = [
    *router.urls,
    path("payment/receipts", storlaunch({"get": "list"})),
    path("payment/receipts/<id:receipt_id>", storlaunch({"get": "retrieve"})),
    path("payment/receipts/<id:receipt_id>/pdf", storlaunch({"get": "pdf"})),
    path("payment/receipts/<id:receipt_id>/html", storlaunch({"get": "html"})),
    path("payment/receipts/<id:receipt_id>/escpos", storlaunch({"get": "escpos"})),
    path(
        "payment/receipts/<id:receipt_id>/email", storlaunch({"post": "email"}, required_scopes=EMAIL_SCOPES)
    ),
]
