from django.urls import path

from plugipay.runtime.views import health

urlpatterns = [path("healthz", health, name="health")]
