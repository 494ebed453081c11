from plugipay.api.routers import ApiRouter
from subscriptions.api.plans import PlanViewSet, PriceViewSet
from subscriptions.api.rules import BillingRulesViewSet
from subscriptions.api.subscriptions import ClockViewSet, SubscriptionViewSet

router = ApiRouter()
router.register("plans", PlanViewSet, basename="plan")
router.register("prices", PriceViewSet, basename="price")
router.register("subscriptions", SubscriptionViewSet, basename="subscription")
router.register("subscriptions", BillingRulesViewSet, basename="billing-rules")
router.register("test/clocks", ClockViewSet, basename="clock")

urlpatterns = router.urls
