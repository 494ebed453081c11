from base64 import b64decode
from typing import Annotated, Literal

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from imports.models import Import
from imports.services.steps import confirm_import, revise_import, start_import
from imports.shapes import ImportObject, import_object
from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import LineOfText, Text
from plugipay.api.inputs import Body
from plugipay.api.payload import UploadedFile
from plugipay.core.errors import InvalidInput

router = Router("Imports", resource="invoice")

# An import of invoices also adds customers.
READ = ("plugipay:customer:read", "plugipay:invoice:read")
WRITE = ("plugipay:customer:write", "plugipay:invoice:write")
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


@router.route(
    "POST",
    "/imports",
    status=201,
    scopes=WRITE,
    takes_files=True,
    repeatable=True,
    max_body_bytes=MAX_UPLOAD_BYTES,
)
def create(call: Call, body: ImportUpload) -> ImportObject:
    """Upload a file to import.

    A CSV or XLSX of up to 20 MB, as the multipart field `file`. A worker checks it, and nothing is added
    until you confirm. Retrieve the import until it is `ready` or `blocked`.
    """
    file = body.uploaded()
    return import_object(start_import(call.tenant, body.kind, file.name, file.content, locale="en"))


@router.route("GET", "/imports/{import_id}", scopes=READ)
def retrieve(call: Call, import_id: str) -> ImportObject:
    """Retrieve an import, with its preview, errors and progress."""
    return import_object(Import.find(call.tenant, import_id), with_progress=True)


@router.route("PATCH", "/imports/{import_id}", scopes=WRITE)
def update(call: Call, import_id: str, body: ImportChoices) -> ImportObject:
    """Correct an import's columns, or answer its questions.

    The file is then checked again.
    """
    return import_object(revise_import(call.tenant, import_id, body.given()))


@router.route("POST", "/imports/{import_id}/confirm", scopes=WRITE)
def confirm(call: Call, import_id: str) -> ImportObject:
    """Confirm an import that is `ready`.

    A worker adds everything or nothing. Retrieve the import until it is `done` or `blocked`.
    """
    return import_object(confirm_import(call.tenant, import_id, actor=call.actor))
