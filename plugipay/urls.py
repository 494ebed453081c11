from django.contrib import admin
from django.urls import include, path

from business.api import settings
from dashboard.accounts.views.entrance import admin_sign_in
from imports import api as imports
from invoices.api import credit_notes, invoices, storlaunch
from invoices.api import documents as invoice_documents
from payments.api import (
    adapters,
    pay,
    payments,
    public,
    refunds,
    sandbox,
    session_receipts,
    sessions,
)
from plugipay.api.routing import api_urls
from plugipay.customers.api import customers
from plugipay.documents.api import templates, uploads
from plugipay.ledger.api import ledger, reports
from plugipay.webhooks.api import deliveries, endpoints, events, storlaunch_endpoints
from portal import api as portal_sessions
from receipts.api import receipts
from receivables.api import aging, reminders, statements
from subscriptions.api import plans, rules, subscriptions

api = api_urls(
    [
        customers.router,
        invoices.router,
        pay.router,
        payments.router,
        invoice_documents.router,
        credit_notes.router,
        sessions.router,
        session_receipts.router,
        public.router,
        receipts.router,
        refunds.router,
        plans.router,
        subscriptions.router,
        rules.router,
        portal_sessions.router,
        adapters.router,
        settings.router,
        uploads.router,
        imports.router,
        templates.router,
        ledger.router,
        reports.router,
        aging.router,
        reminders.router,
        statements.router,
        events.router,
        endpoints.router,
        deliveries.router,
        storlaunch.router,
        customers.storlaunch_router,
        receipts.storlaunch_router,
        storlaunch_endpoints.router,
        sandbox.router,
        subscriptions.test_router,
    ]
)

urlpatterns = [
    path("v1/", include(api)),
    path("api/v1/", include(api)),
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
