from django.urls import path

from dashboard.overview import views

urlpatterns = [path("dashboard", views.overview, name="overview")]
