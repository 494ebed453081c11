from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, path

from plugipay.documents.data import Document
from plugipay.documents.downloads import pdf_response
from plugipay.workspaces.admin_actions import ActionAdmin


class DocumentAdmin(ActionAdmin):
    """Records that have a PDF."""

    change_form_template = "admin/document.html"

    def document(self, row: Any) -> Document:
        raise NotImplementedError

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_pdf"
        pdf = path("<slug:object_id>/pdf/", self.admin_site.admin_view(self.pdf_view), name=name)
        return [pdf, *super().get_urls()]

    def pdf_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404
        return pdf_response(self.document(row))
