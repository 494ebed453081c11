from django.urls import path

from plugipay.runtime.views import health, metrics

urlpatterns = [path("healthz", health, name="health"), path("metrics", metrics, name="metrics")]
