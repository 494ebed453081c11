from django.shortcuts import render
from django.urls import path

from dashboard.access import page
from dashboard.roles import Permission

blank = page(get=Permission.VIEW)(lambda request, **ids: render(request, "dashboard/layout.html"))

urlpatterns = [
    path("dashboard/workspaces/new", blank, name="workspace-new"),
    path("dashboard/profile", blank, name="profile"),
    path("dashboard/settings/team", blank, name="settings-team"),
]
