from plugipay.api.routers import ApiRouter
from portal.api.sessions import PortalSessionViewSet

router = ApiRouter()
router.register("portal-sessions", PortalSessionViewSet, basename="portal-session")

urlpatterns = router.urls
