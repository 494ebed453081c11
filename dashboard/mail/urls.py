from django.urls import path

from dashboard.mail import views

urlpatterns = [
    path("dashboard/mail", views.log, name="mail"),
    path("dashboard/mail/<slug:message_id>", views.detail, name="message"),
    path("dashboard/mail/<slug:message_id>/body", views.body, name="message-body"),
    path("dashboard/mail/<slug:message_id>/attachment.pdf", views.attachment, name="message-attachment"),
    path("dashboard/mail/<slug:message_id>/retry", views.retry, name="message-retry"),
]
