from typing import Any

from pydantic_core import to_json
from rest_framework.renderers import BaseRenderer
from rest_framework.response import Response

from plugipay.api.paging import Page
from plugipay.config.logs import current_request_id
from plugipay.core import times


class EnvelopeRenderer(BaseRenderer):
    """Every JSON answer: `{data, error, meta}`."""

    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        data, error = data_and_error(renderer_context["response"])
        meta = {"requestId": current_request_id.get(), "timestamp": times.iso(times.now())}
        if isinstance(data, Page):
            data, meta = data.items, meta | data.meta
        return to_json({"data": data, "error": error, "meta": meta})


def data_and_error(response: Response) -> tuple[Any, Any]:
    return (response.data, None) if response.status_code < 400 else (None, response.data)
