"""Stopping an oversized upload as it arrives, instead of storing it first."""

from functools import wraps
from typing import Any

from django.core.files.uploadhandler import FileUploadHandler, StopUpload
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from dashboard.access import View
from plugipay.documents.images import MAX_IMAGE_BYTES
from plugipay.http.nul import clean_form, reads_own_body

# A browser may not show an answer until it has sent everything, so a modest excess is read and dropped.
DRAINED_MULTIPLE = 4


class UploadCap(FileUploadHandler):
    """Fields that follow the file are lost when it stops, so a form puts its file last."""

    declared = received = 0

    def __init__(self, request: HttpRequest, limit: int) -> None:
        super().__init__(request)
        self.limit = limit

    def handle_raw_input(
        self, input_data: Any, META: Any, content_length: int, *rest: Any, **more: Any
    ) -> None:
        self.declared = content_length

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes:
        self.received += len(raw_data)
        if self.received > self.limit:
            raise StopUpload(connection_reset=self.declared > DRAINED_MULTIPLE * self.limit)
        return raw_data

    def file_complete(self, file_size: int) -> None:
        return None


def caps_uploads(view: View, limit: int = MAX_IMAGE_BYTES) -> View:
    """The CSRF check reads the body, so it moves from the middleware to after the cap is in place."""
    protected = csrf_protect(view)

    @csrf_exempt
    @reads_own_body
    @wraps(view)
    def capped(request: HttpRequest) -> HttpResponseBase:
        request.upload_handlers = [UploadCap(request, limit), *request.upload_handlers]
        clean_form(request)
        return protected(request)

    return capped


def upload_was_stopped(request: HttpRequest) -> bool:
    return any(isinstance(h, UploadCap) and h.received > h.limit for h in request.upload_handlers)
