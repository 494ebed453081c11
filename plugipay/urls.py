from django.contrib import admin
from django.urls import include, path

from dashboard.accounts.views.entrance import admin_sign_in
from invoices.api import documents as invoice_documents
from invoices.api import invoices
from plugipay.api.routing import api_urls
from plugipay.customers.api import customers
from plugipay.documents.api import settings, templates, uploads
from plugipay.ledger.api import ledger
from plugipay.webhooks.api import events
from receipts.api import receipts

api = api_urls(
    [
        customers.router,
        invoices.router,
        invoice_documents.router,
        receipts.router,
        settings.router,
        uploads.router,
        templates.router,
        ledger.router,
        events.router,
    ]
)

urlpatterns = [
    path("v1/", include(api)),
    path("api/v1/", include(api)),
    path("", include("invoices.urls")),
    path("", include("receipts.urls")),
    path("", include("plugipay.documents.urls")),
    path("", include("plugipay.runtime.urls")),
    path("", include("dashboard.urls")),
    path("accounts/", include("dashboard.accounts.entrance_urls")),
    path("admin/login/", admin_sign_in),
    path("admin/", admin.site.urls),
]
