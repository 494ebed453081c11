"""Every JSON answer: `{data, error, meta}`."""

from dataclasses import dataclass, field
from typing import Any, NotRequired, Self

from django.http import HttpResponse
from pydantic_core import to_json

from plugipay.config.logs import current_request_id
from plugipay.core import times
from plugipay.core.errors import Refusal
from plugipay.core.shapes import Shape


class Error(Shape):
    code: str
    message: str
    field: NotRequired[str]
    """The path of the input at fault, such as `lines[2].quantity`."""
    details: NotRequired[dict[str, Any]]


@dataclass(frozen=True)
class Reply:
    status: int
    data: Any = None
    error: Error | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)

    @classmethod
    def refused(cls, refusal: Refusal) -> Self:
        error = Error(code=refusal.code, message=refusal.message)
        if refusal.field:
            error["field"] = refusal.field
        if refusal.details:
            error["details"] = refusal.details
        return cls(refusal.status, error=error)

    def response(self) -> HttpResponse:
        meta = {"requestId": current_request_id.get(), "timestamp": times.iso(times.now()), **self.meta}
        content = to_json({"data": self.data, "error": self.error, "meta": meta})
        return HttpResponse(
            content, status=self.status, content_type="application/json", headers=self.headers
        )
