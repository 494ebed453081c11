from django.urls import path

from dashboard.exports import views

urlpatterns = [
    path("dashboard/exports/invoices", views.invoices, name="export-invoices"),
    path("dashboard/exports/receipts", views.receipts, name="export-receipts"),
    path("dashboard/exports/payments", views.payments, name="export-payments"),
    path("dashboard/exports/customers", views.customers, name="export-customers"),
    path("dashboard/exports/ledger", views.ledger, name="export-ledger"),
]
