from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path, re_path

from dashboard.accounts.views.entrance import admin_sign_in
from plugipay.api.reference import reference_urls
from plugipay.api.views import UnknownRoute

# The viewsets' tags, in the order of the API's reference.
SECTIONS = (
    "Customers",
    "Invoices",
    "Credit notes",
    "Checkout sessions",
    "Public checkout",
    "Receipts",
    "Refunds",
    "Plans and prices",
    "Subscriptions",
    "Customer portal",
    "Adapters",
    "Settings",
    "Imports",
    "Templates",
    "Ledger",
    "Reports",
    "Reminders",
    "Statements",
    "Events",
    "Webhooks",
    "Storlaunch view",
    "Test mode",
)

routes = [
    path("", include("invoices.api.urls")),
    path("", include("plugipay.customers.api.urls")),
    path("", include("payments.api.urls")),
    path("", include("receipts.api.urls")),
    path("", include("subscriptions.api.urls")),
    path("", include("portal.api.urls")),
    path("", include("business.api.urls")),
    path("", include("imports.api.urls")),
    path("", include("plugipay.documents.api.urls")),
    path("", include("plugipay.ledger.api.urls")),
    path("", include("receivables.api.urls")),
    path("", include("plugipay.webhooks.api.urls")),
]
api: list[URLPattern | URLResolver] = [
    *routes,
    *reference_urls(routes, SECTIONS),
    re_path("", UnknownRoute.as_view()),
]

urlpatterns = [
    path("v1/", include((api, "api"), namespace="v1")),
    path("api/v1/", include((api, "api"), namespace="api-v1")),
    path("", include("payments.urls")),
    path("", include("invoices.urls")),
    path("", include("receipts.urls")),
    path("", include("portal.urls")),
    path("", include("plugipay.documents.urls")),
    path("", include("plugipay.runtime.urls")),
    path("", include("dashboard.urls")),
    path("accounts/", include("dashboard.accounts.entrance_urls")),
    path("admin/login/", admin_sign_in),
    path("admin/", admin.site.urls),
]

handler500 = "plugipay.http.error_pages.server_error"
