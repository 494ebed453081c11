"""Reading a request's body."""

import codecs
import io
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest
from django.http.multipartparser import MultiPartParser, MultiPartParserError
from pydantic_core import from_json

from plugipay.core.errors import InvalidInput, TooLarge
from plugipay.http.uploads import ScratchFileHandler

# A client that is still sending sees a reset instead of our 413, so a moderate excess is read and dropped.
MAX_DISCARDED_BYTES = 32 * 2**20
CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class UploadedFile:
    name: str
    content: bytes


def read_body(request: HttpRequest, limit: int) -> bytes:
    # Django reads a chunked body as empty, which here would mean `{}`.
    chunked = "chunked" in request.headers.get("Transfer-Encoding", "").lower()
    stream = request.META["wsgi.input"] if chunked else request
    declared = request.headers.get("Content-Length", "")
    too_large = TooLarge(f"The request body is larger than the limit of {limit // 2**20} MiB.")
    if declared.isdecimal() and int(declared) > MAX_DISCARDED_BYTES:
        raise too_large
    try:
        body = stream.read(limit + 1)
        if len(body) > limit:
            for _ in range(MAX_DISCARDED_BYTES // CHUNK_BYTES):
                stream.read(CHUNK_BYTES)
            raise too_large
    except OSError:
        raise InvalidInput("The request body could not be read.") from None
    if declared.isdecimal() and len(body) < int(declared):
        raise InvalidInput("The request body is shorter than its Content-Length.")
    return body


def decode_json(body: bytes) -> dict[str, Any]:
    body = body.removeprefix(codecs.BOM_UTF8)
    if not body.strip():
        return {}
    try:
        data = from_json(body, allow_inf_nan=False)
    except ValueError as error:
        raise InvalidInput(f"The body is not valid UTF-8 JSON: {error}.") from None
    if not isinstance(data, dict):
        raise InvalidInput("The body must be a JSON object.")
    return data


def decode_multipart(request: HttpRequest, body: bytes) -> dict[str, Any]:
    environ = {**request.META, "CONTENT_LENGTH": len(body)}
    try:
        fields, files = MultiPartParser(environ, io.BytesIO(body), [ScratchFileHandler()]).parse()
    except (MultiPartParserError, SuspiciousOperation) as error:
        raise InvalidInput(f"The multipart body is malformed: {error}") from None
    data: dict[str, Any] = fields.dict()
    for name, uploads in files.lists():
        for upload in uploads:
            with upload:
                data[name] = UploadedFile(upload.name, upload.read())
    return data
