from typing import IO, Any

from rest_framework.parsers import BaseParser

from plugipay.api.payload import decode_json, decode_multipart


class JSONParser(BaseParser):
    """One object, in UTF-8. An empty body is `{}`."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return decode_json(stream.read())


class MultiPartParser(BaseParser):
    """Fields and files in one dict, for a pydantic `Body`."""

    media_type = "multipart/form-data"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return decode_multipart(parser_context["request"], stream.read())


# A multipart body is unsigned, so only the views that exist to take a file name these `parser_classes`.
UPLOAD_PARSERS = (JSONParser, MultiPartParser)
