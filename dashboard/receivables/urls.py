from django.urls import path

from dashboard.receivables import reminders, statements

STATEMENT = "dashboard/customers/<slug:customer_id>/statement"

urlpatterns = [
    path("dashboard/settings/reminders", reminders.schedule, name="settings-reminders"),
    path("dashboard/settings/reminders/preview", reminders.preview, name="settings-reminders-preview"),
    path("dashboard/invoices/<slug:invoice_id>/reminders", reminders.switch, name="invoice-reminders"),
    path(STATEMENT, statements.statement, name="statement"),
    path(f"{STATEMENT}.pdf", statements.pdf, name="statement-pdf"),
]
