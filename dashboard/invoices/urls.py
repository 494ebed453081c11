from django.shortcuts import render
from django.urls import path

from dashboard.access import page
from dashboard.roles import Permission

blank = page(get=Permission.VIEW)(lambda request, **ids: render(request, "dashboard/layout.html"))

urlpatterns = [
    path("dashboard/invoices", blank, name="invoices"),
    path("dashboard/invoices/<slug:invoice_id>", blank, name="invoice"),
]
