from django.shortcuts import render
from django.urls import path

from dashboard.access import page
from dashboard.roles import Permission

blank = page(get=Permission.VIEW)(lambda request, **ids: render(request, "dashboard/layout.html"))

urlpatterns = [
    path("dashboard/settings", blank, name="settings"),
    path("dashboard/settings/tax", blank, name="settings-tax"),
    path("dashboard/settings/payments", blank, name="settings-payments"),
    path("dashboard/settings/templates", blank, name="settings-templates"),
    path("dashboard/settings/domain", blank, name="settings-domain"),
    path("dashboard/settings/keys", blank, name="settings-keys"),
]
