from django.urls import include, path
from django.views.generic import RedirectView

from dashboard import switch

app_name = "dashboard"

# Imports and the editor come before invoices, so that `invoices/new` is not read as an id.
SECTIONS = [
    "overview",
    "imports",
    "editor",
    "invoices",
    "payments",
    "subscriptions",
    "receipts",
    "customers",
    "receivables",
    "portal",
    "reports",
    "exports",
    "mail",
    "developers",
    "settings",
    "accounts",
]

to_overview = RedirectView.as_view(pattern_name="dashboard:overview")

urlpatterns = [
    path("", to_overview),
    path("dashboard/", to_overview),
    path("dashboard/switch", switch.switch_tenant, name="switch"),
    path("dashboard/language", switch.switch_language, name="language"),
    *(path("", include(f"dashboard.{section}.urls")) for section in SECTIONS),
]
