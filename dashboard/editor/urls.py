from django.urls import path

from dashboard.editor import views

urlpatterns = [
    path("dashboard/invoices/new", views.edit, name="invoice-new"),
    path("dashboard/invoices/new/preview", views.preview, name="editor-preview"),
    path("dashboard/invoices/new/sheet", views.blank_sheet, name="editor-sheet"),
    path("dashboard/invoices/new/customers", views.customers, name="editor-customers"),
    path("dashboard/invoices/new/items", views.items, name="editor-items"),
    path("dashboard/invoices/<slug:invoice_id>/edit", views.edit, name="invoice-edit"),
    path("dashboard/invoices/<slug:invoice_id>/edit/preview", views.preview, name="editor-draft-preview"),
]
