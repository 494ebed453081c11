import binascii
import re
from base64 import b64decode
from typing import Annotated

from django.http import HttpResponse
from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import LineOfText, Text
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.parsers import UPLOAD_PARSERS
from plugipay.api.payload import UploadedFile
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet, PublicViewSet
from plugipay.core.errors import InvalidInput, NotFound
from plugipay.core.shapes import Shape
from plugipay.documents import images

# Room for the largest image as base64.
MAX_UPLOAD_BYTES = 7 * 2**20


class ImageUpload(Body):
    file: SkipJsonSchema[InstanceOf[UploadedFile] | None] = None
    base64: Annotated[str, Text(MAX_UPLOAD_BYTES)] | None = Field(
        None, description="The image, in a JSON body."
    )
    filename: LineOfText = None
    mime: LineOfText = Field(None, description="Not used: the type is read from the bytes.")

    def uploaded(self) -> UploadedFile:
        if self.file:
            return self.file
        if not self.base64:
            raise InvalidInput("file: Send the image as the multipart field `file`.", field="file")
        try:
            return UploadedFile(self.filename or "image", b64decode(self.base64))
        except (binascii.Error, ValueError):
            raise InvalidInput("base64: This is not base64.", field="base64") from None


class UploadObject(Shape):
    url: str
    """Where the image is served, relative to this server."""
    fileName: str
    fileSize: int


class UploadViewSet(ApiViewSet):
    tag = "Settings"
    resources = ("checkout",)

    @action(detail=False, methods=["post"], parser_classes=UPLOAD_PARSERS, max_body_bytes=MAX_UPLOAD_BYTES)
    @operation(UploadObject, status=201, repeatable=True)
    def image(self, request: ApiRequest, body: ImageUpload) -> Response:
        """Upload an image.

        A PNG, JPEG or WebP of up to 5 MB, as the multipart field `file`. Pass its `url` as `brandLogoUrl`.
        The image is public, and is stored without its metadata.
        """
        upload = body.uploaded()
        name = images.store_image(upload.content)
        return Response(
            UploadObject(url=images.image_path(name), fileName=upload.name, fileSize=len(upload.content)),
            status=201,
        )


class FileViewSet(PublicViewSet):
    tag = "Settings"
    lookup_value_converter = "file_name"
    lookup_url_kwarg = "file_name"

    @operation(produces=tuple(images.CONTENT_TYPES.values()))
    def retrieve(self, request: ApiRequest, file_name: str) -> HttpResponse:
        """Download an uploaded image."""
        if not re.fullmatch(images.IMAGE_NAME_PATTERN, file_name) or not images.image_exists(file_name):
            raise NotFound("There is no such file.")
        return HttpResponse(
            images.read_image(file_name),
            content_type=images.CONTENT_TYPES[file_name.rpartition(".")[2]],
            headers={"Cache-Control": "public, max-age=31536000, immutable"},
        )
