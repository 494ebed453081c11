from django.shortcuts import render
from django.urls import path

from dashboard.access import page
from dashboard.roles import Permission

blank = page(get=Permission.VIEW)(lambda request, **ids: render(request, "dashboard/layout.html"))

urlpatterns = [
    path("dashboard/receipts", blank, name="receipts"),
    path("dashboard/receipts/<slug:receipt_id>", blank, name="receipt"),
]
