from plugipay.api.routers import ApiRouter
from plugipay.ledger.api.ledger import LedgerViewSet
from plugipay.ledger.api.reports import ReportViewSet

router = ApiRouter()
router.register("ledger", LedgerViewSet, basename="ledger")
router.register("reports", ReportViewSet, basename="report")

urlpatterns = router.urls
