from django.urls import path

from dashboard.imports import views
from imports.fields import Kind

urlpatterns = [path("dashboard/imports/<slug:import_id>", views.detail, name="import")]
for kind in Kind.values:
    urlpatterns += [
        path(f"dashboard/{kind}/import", views.upload_view(kind), name=f"import-{kind}"),
        path(f"dashboard/{kind}/import/sample", views.sample_view(kind), name=f"import-{kind}-sample"),
    ]
