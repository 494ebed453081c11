from django.urls import path

from payments.adapters.registry import KINDS
from payments.api.adapters import AdapterViewSet, connect_viewset
from payments.api.pay import PayInvoiceViewSet
from payments.api.payments import InvoicePaymentViewSet
from payments.api.public import PublicInvoiceViewSet, PublicReceiptViewSet, PublicSessionViewSet
from payments.api.refunds import RefundViewSet
from payments.api.sandbox import SandboxViewSet
from payments.api.session_receipts import SessionReceiptViewSet
from payments.api.sessions import SessionViewSet
from plugipay.api.routers import ApiRouter

router = ApiRouter()
router.register("invoices", PayInvoiceViewSet, basename="pay-invoice")
router.register("invoices", InvoicePaymentViewSet, basename="invoice-payment")
router.register("checkout-sessions", SessionViewSet, basename="session")
router.register("checkout-sessions", SessionReceiptViewSet, basename="session-receipt")
router.register("public/checkout/invoices", PublicInvoiceViewSet, basename="public-invoice")
router.register("public/checkout/receipts", PublicReceiptViewSet, basename="public-receipt")
router.register("public/checkout/sessions", PublicSessionViewSet, basename="public-session")
router.register("refunds", RefundViewSet, basename="refund")
router.register("adapters", AdapterViewSet, basename="adapter")
router.register("test/checkout-sessions", SandboxViewSet, basename="sandbox")

urlpatterns = [
    *router.urls,
    *(path(f"adapters/{kind}", connect_viewset(kind).as_view({"put": "connect"})) for kind in KINDS),
]
