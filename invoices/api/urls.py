from invoices.api.credit_notes import CreditNoteViewSet, InvoiceCreditNoteViewSet
from invoices.api.documents import InvoiceDocumentViewSet
from invoices.api.invoices import InvoiceViewSet
from invoices.api.storlaunch import StorlaunchBillingViewSet, StorlaunchInvoiceViewSet
from plugipay.api.routers import ApiRouter

router = ApiRouter()
router.register("invoices", InvoiceViewSet, basename="invoice")
router.register("invoices", InvoiceDocumentViewSet, basename="invoice-document")
router.register("invoices", InvoiceCreditNoteViewSet, basename="invoice-credit-note")
router.register("credit-notes", CreditNoteViewSet, basename="credit-note")
router.register("payment/invoices", StorlaunchInvoiceViewSet, basename="storlaunch-invoice")
router.register("billing", StorlaunchBillingViewSet, basename="storlaunch-billing")

urlpatterns = router.urls
