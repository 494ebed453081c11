from imports.api.imports import ImportUploadViewSet, ImportViewSet
from plugipay.api.routers import ApiRouter

router = ApiRouter()
router.register("imports", ImportUploadViewSet, basename="import-upload")
router.register("imports", ImportViewSet, basename="import")

urlpatterns = router.urls
