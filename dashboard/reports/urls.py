from django.urls import path

from dashboard.reports import aging, downloads, views

# A report's file is named after its page, with `-download`.
urlpatterns = [
    path("dashboard/reports", views.profit_page, name="reports"),
    path("dashboard/reports/download", downloads.profit_file, name="reports-download"),
    path("dashboard/reports/cash-flow", views.cash_flow_page, name="reports-cash-flow"),
    path("dashboard/reports/cash-flow/download", downloads.cash_flow_file, name="reports-cash-flow-download"),
    path("dashboard/reports/aging", aging.aging_page, name="reports-aging"),
    path("dashboard/reports/aging/download", aging.aging_file, name="reports-aging-download"),
    path("dashboard/reports/ppn", views.ppn_page, name="reports-ppn"),
    path("dashboard/reports/ppn/download", downloads.ppn_file, name="reports-ppn-download"),
    path("dashboard/reports/ledger", views.ledger_page, name="reports-ledger"),
]
