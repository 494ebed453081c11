from collections.abc import Iterable
from typing import Any

from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from plugipay.core.errors import InvalidInput


class AlwaysJSON(BaseContentNegotiation):
    """Clients label their requests loosely, so `Accept` and `?format=` are ignored, and a body is JSON."""

    def select_parser(self, request: Any, parsers: Iterable[BaseParser]) -> BaseParser:
        is_form = request.is_multipart and request.read_body()
        media_type = "multipart/form-data" if is_form else "application/json"
        for parser in parsers:
            if parser.media_type == media_type:
                return parser
        raise InvalidInput("This route takes a JSON body, not a multipart form.")

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
