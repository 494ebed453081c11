from plugipay.api.routers import ApiRouter
from receivables.api.aging import AgingViewSet
from receivables.api.reminders import InvoiceReminderViewSet, ReminderViewSet
from receivables.api.statements import StatementViewSet

router = ApiRouter()
router.register("reports", AgingViewSet, basename="aging")
router.register("reminders", ReminderViewSet, basename="reminder")
router.register("invoices", InvoiceReminderViewSet, basename="invoice-reminder")
router.register("customers", StatementViewSet, basename="statement")

urlpatterns = router.urls
