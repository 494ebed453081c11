"""Telling what a file is from its bytes, and refusing what is too large or of another format."""

from io import BytesIO
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput

MAX_BYTES = 20 * 2**20
MAX_ROWS = 100_000
MAX_COLUMNS = 200
SIGNATURES = {
    b"%PDF": "PDF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"\x1f\x8b": "gzip",
    b"Rar!": "RAR",
    b"7z\xbc\xaf": "7z",
    b"{\\rtf": "RTF",
    b"<": "HTML/XML",
    b"{": "JSON",
    b"[{": "JSON",
    b"[\n": "JSON",
}
PACKED_PARTS = {
    "xl/workbook.bin": ".xlsb",
    "content.xml": ".ods",
    "word/document.xml": ".docx",
    "Index/Document.iwa": ".numbers",
}


def too_large() -> InvalidInput:
    return refusal(_("This file is larger than the limit of 20 MB. Split it into smaller files."))


def refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")


def damaged() -> InvalidInput:
    return refusal(_("This file is damaged. Open it in your spreadsheet program and save it again."))


def format_of(content: bytes) -> str:
    """`csv` or `xlsx`. Quick whatever the size: nothing is unpacked."""
    if len(content) > MAX_BYTES:
        raise too_large()
    if content.startswith(b"PK\x03\x04"):
        _require_workbook(content)
        return "xlsx"
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(
            _(
                "This is an old .xls file, or a workbook with a password. Save it as .xlsx or CSV, with "
                "no password."
            )
        )
    start = content[:100].removeprefix(b"\xef\xbb\xbf").lstrip()
    for signature, name in SIGNATURES.items():
        if start.startswith(signature):
            raise _other_format(name)
    return "csv"


def _require_workbook(content: bytes) -> None:
    try:
        with ZipFile(BytesIO(content)) as archive:
            sizes = [(part.filename, part.file_size) for part in archive.infolist()]
    except (BadZipFile, ValueError, NotImplementedError):
        raise damaged() from None
    names = {name for name, size in sizes}
    if "xl/workbook.xml" not in names:
        raise _other_format(next((name for part, name in PACKED_PARTS.items() if part in names), "ZIP"))
    # A part is never read past the size that it declares.
    if sum(size for name, size in sizes) > MAX_BYTES:
        raise refusal(
            _("Unpacked, this workbook is larger than the limit of 20 MB. Save it as CSV, or split it.")
        )


def _other_format(name: str) -> InvalidInput:
    return refusal(
        _("%(format)s files cannot be imported. Save the table as .xlsx or CSV.") % {"format": name}
    )
