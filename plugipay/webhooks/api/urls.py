from django.urls import path

from plugipay.api.routers import ApiRouter
from plugipay.webhooks.api.deliveries import DeliveryViewSet
from plugipay.webhooks.api.endpoints import EndpointViewSet
from plugipay.webhooks.api.events import EventViewSet
from plugipay.webhooks.api.storlaunch_endpoints import StorlaunchEndpointViewSet

router = ApiRouter()
router.register("events", EventViewSet, basename="event")
router.register("webhooks", EndpointViewSet, basename="endpoint")
router.register("webhooks/deliveries", DeliveryViewSet, basename="delivery")
router.register("payment/webhook-endpoints", StorlaunchEndpointViewSet, basename="storlaunch-endpoint")

urlpatterns = [
    *router.urls,
    path("webhook-endpoints", EndpointViewSet.as_view({"get": "list", "post": "create"})),
    path("webhook-endpoints/<id:endpoint_id>", EndpointViewSet.as_view({"delete": "destroy"})),
]
