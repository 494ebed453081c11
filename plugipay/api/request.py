"""DRF's request, with a body that can be read twice: to check its signature, and to parse it."""

import io
from functools import cached_property

from rest_framework.request import Request

from plugipay.api.payload import read_body
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.tenancy import Actor, Tenant


class ApiRequest(Request):
    auth: ApiKey
    max_body_bytes: int

    @cached_property
    def tenant(self) -> Tenant:
        return self.auth.tenant

    @property
    def actor(self) -> Actor:
        return Actor("key", self.auth.id)

    @property
    def is_multipart(self) -> bool:
        return self._request.content_type == "multipart/form-data"

    @property
    def stream(self) -> io.BytesIO:
        """What the parsers read. DRF's own is empty for a chunked body."""
        return io.BytesIO(self.read_body())

    def read_body(self) -> bytes:
        return self._limited_body

    @cached_property
    def _limited_body(self) -> bytes:
        return read_body(self._request, self.max_body_bytes)
