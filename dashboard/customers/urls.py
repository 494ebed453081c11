from django.urls import path

from dashboard.customers import views

urlpatterns = [
    path("dashboard/customers", views.customer_list, name="customers"),
    path("dashboard/customers/new", views.edit, name="customer-new"),
    path("dashboard/customers/<slug:customer_id>", views.detail, name="customer"),
    path("dashboard/customers/<slug:customer_id>/edit", views.edit, name="customer-edit"),
    path("dashboard/customers/<slug:customer_id>/delete", views.delete, name="customer-delete"),
]
