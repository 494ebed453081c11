from django.shortcuts import render
from django.urls import path

from dashboard.access import page
from dashboard.roles import Permission

blank = page(get=Permission.VIEW)(lambda request, **ids: render(request, "dashboard/layout.html"))

urlpatterns = [
    path("dashboard/customers", blank, name="customers"),
    path("dashboard/customers/new", blank, name="customer-new"),
    path("dashboard/customers/<slug:customer_id>", blank, name="customer"),
]
