from plugipay.api.routers import ApiRouter
from plugipay.documents.api.templates import TemplateViewSet
from plugipay.documents.api.uploads import FileViewSet, UploadViewSet

router = ApiRouter()
router.register("templates", TemplateViewSet, basename="template")
router.register("uploads", UploadViewSet, basename="upload")
router.register("files", FileViewSet, basename="file")

urlpatterns = router.urls
