from base64 import b64decode
from typing import Annotated, Literal

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema
from rest_framework.decorators import action
from rest_framework.response import Response

from imports.models import Import
from imports.services.steps import confirm_import, revise_import, start_import
from imports.shapes import ImportObject, import_object
from plugipay.api.fields import LineOfText, Text
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.parsers import UPLOAD_PARSERS
from plugipay.api.payload import UploadedFile
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import InvalidInput

# An import of invoices also adds customers.
RESOURCES = ("customer", "invoice")
# Room for the largest file as base64.
MAX_UPLOAD_BYTES = 28 * 2**20


class ImportUpload(Body):
    kind: Literal["customers", "invoices"]
    file: SkipJsonSchema[InstanceOf[UploadedFile] | None] = None
    base64: Annotated[str, Text(MAX_UPLOAD_BYTES)] | None = Field(
        None, description="The file, in a JSON body."
    )
    filename: LineOfText = None

    def uploaded(self) -> UploadedFile:
        if self.file:
            return self.file
        if not self.base64:
            raise InvalidInput("file: Send the multipart field `file`, or `base64`.", field="file")
        try:
            return UploadedFile(self.filename or self.kind, b64decode(self.base64))
        except ValueError:
            raise InvalidInput("base64: This is not base64.", field="base64") from None


class ImportChoices(Body):
    columns: Annotated[dict[Annotated[str, Text(40)], LineOfText], Field(max_length=20)] | None = Field(
        None, description="For each field to correct, its column's letter or header; null for no column."
    )
    decimal_mark: Literal["point", "comma"] | None = Field(None, description="Settles figures such as 1.500.")
    date_order: Literal["day-first", "month-first"] | None = None
    tax_per: Literal["row", "invoice"] | None = Field(None, description="What the tax on a row is for.")


class ImportUploadViewSet(ApiViewSet):
    tag = "Imports"
    resources = RESOURCES
    parser_classes = UPLOAD_PARSERS
    max_body_bytes = MAX_UPLOAD_BYTES

    @operation(ImportObject, status=201, repeatable=True)
    def create(self, request: ApiRequest, body: ImportUpload) -> Response:
        """Upload a file to import.

        A CSV or XLSX of up to 20 MB, as the multipart field `file`. A worker checks it, and nothing is added
        until you confirm. Retrieve the import until it is `ready` or `blocked`.
        """
        file = body.uploaded()
        upload = start_import(request.tenant, body.kind, file.name, file.content, locale="en")
        return Response(import_object(upload), status=201)


class ImportViewSet(ApiViewSet):
    tag = "Imports"
    resources = RESOURCES
    lookup_url_kwarg = "import_id"

    @operation(ImportObject)
    def retrieve(self, request: ApiRequest, import_id: str) -> Response:
        """Retrieve an import, with its preview, errors and progress."""
        return Response(import_object(Import.find(request.tenant, import_id), with_progress=True))

    @operation(ImportObject)
    def partial_update(self, request: ApiRequest, import_id: str, body: ImportChoices) -> Response:
        """Correct an import's columns, or answer its questions.

        The file is then checked again.
        """
        return Response(import_object(revise_import(request.tenant, import_id, body.given())))

    @action(detail=True, methods=["post"])
    @operation(ImportObject)
    def confirm(self, request: ApiRequest, import_id: str) -> Response:
        """Confirm an import that is `ready`.

        A worker adds everything or nothing. Retrieve the import until it is `done` or `blocked`.
        """
        return Response(import_object(confirm_import(request.tenant, import_id, actor=request.actor)))
