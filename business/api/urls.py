from business.api.settings import CheckoutSettingsViewSet
from plugipay.api.routers import ApiRouter

router = ApiRouter()
router.register("checkout", CheckoutSettingsViewSet, basename="checkout-settings")

urlpatterns = router.urls
