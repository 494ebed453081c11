from plugipay.api.routers import ApiRouter
from plugipay.customers.api.customers import CustomerViewSet, StorlaunchCustomerViewSet

router = ApiRouter()
router.register("customers", CustomerViewSet, basename="customer")
router.register("payment/customers", StorlaunchCustomerViewSet, basename="storlaunch-customer")

urlpatterns = router.urls
