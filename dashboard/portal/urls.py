from django.urls import path

from dashboard.portal import views

urlpatterns = [
    path("dashboard/customers/<slug:customer_id>/portal-link", views.link, name="portal-link"),
    path("dashboard/customers/<slug:customer_id>/portal-link/end", views.end, name="portal-links-end"),
]
