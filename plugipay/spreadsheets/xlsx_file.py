"""An XLSX workbook, zipped as it is sent.

The libraries finish the whole file on disk before its first byte can leave, by when a proxy has given up.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from io import RawIOBase
from itertools import chain, count, islice, product
from string import ascii_uppercase
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from plugipay.spreadsheets.columns import Column, Kind
from plugipay.spreadsheets.xlsx_cells import NAMESPACE, cell_writers, escaped, styles_part, text_cell

# Excel's limit, with the header. Further rows go on to another sheet.
SHEET_ROWS = 1_048_576
# So does a sheet that would need ZIP64, which not every reader takes in a streamed file.
SHEET_BYTES = 2_000_000_000
CHUNK_BYTES = 16 * 1024
WIDTHS = {Kind.TEXT: 22, Kind.IDENTIFIER: 22, Kind.INTEGER: 12, Kind.AMOUNT: 18, Kind.TIME: 18, Kind.DAY: 12}

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


class Outflow(RawIOBase):
    """Holds what the archive has written until it is sent."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, data: Any) -> int:
        self.waiting += data
        return len(data)

    def take(self) -> bytes:
        taken, self.waiting = bytes(self.waiting), bytearray()
        return taken


def workbook(title: str, columns: Sequence[Column], rows: Iterable[Any], zone: tzinfo) -> Iterator[bytes]:
    outflow, remaining = Outflow(), iter(rows)
    with ZipFile(outflow, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        carried: list[Any] = []
        for sheets in count(1):
            with archive.open(f"xl/worksheets/sheet{sheets}.xml", "w") as part:
                for xml in _sheet(columns, chain(carried, remaining), zone):
                    part.write(xml)
                    if len(outflow.waiting) >= CHUNK_BYTES:
                        yield outflow.take()
            if not (carried := list(islice(remaining, 1))):
                break
        # These list the sheets, so they come last.
        for name, content in _index_parts(title, sheets).items():
            archive.writestr(name, DECLARATION + content)
    yield outflow.take()


def _sheet(columns: Sequence[Column], rows: Iterator[Any], zone: tzinfo) -> Iterator[bytes]:
    """Takes only as many of the rows as fit."""
    writers = cell_writers(zone)
    cells = [(at, column.read, writers[column.kind]) for at, column in zip(_letters(), columns, strict=False)]
    yield _sheet_opening(columns).encode()
    size = 0
    for number, row in enumerate(islice(rows, SHEET_ROWS - 1), 2):
        filled = [
            f'<c r="{letter}{number}"{write(value)}'
            for letter, read, write in cells
            if (value := read(row)) is not None
        ]
        xml = f'<row r="{number}">{"".join(filled)}</row>'.encode()
        yield xml
        size += len(xml)
        if size >= SHEET_BYTES:
            break
    yield b"</sheetData></worksheet>"


def _sheet_opening(columns: Sequence[Column]) -> str:
    widths = headers = ""
    for number, letter, column in zip(count(1), _letters(), columns):
        width = max(column.width or WIDTHS[column.kind], len(str(column.header)) + 2)
        widths += f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        headers += f'<c r="{letter}1"{text_cell(column.header, "header")}'
    return (
        f'{DECLARATION}<worksheet xmlns="{NAMESPACE}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols>{widths}</cols><sheetData><row r="1">{headers}</row>'
    )


def _letters() -> Iterator[str]:
    return ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))


def _index_parts(title: str, sheets: int) -> dict[str, str]:
    # A sheet's name has at most 31 characters, and none of these.
    name = escaped(re.sub(r"[\[\]:*?/\\']", " ", title)[:26].strip())
    paths = [f"worksheets/sheet{number}.xml" for number in range(1, sheets + 1)]
    parts = [*(("worksheet", path) for path in paths), ("styles", "styles.xml")]
    listed = "".join(
        f'<sheet name="{name if number == 1 else f"{name} {number}"}" sheetId="{number}" r:id="rId{number}"/>'
        for number in range(1, sheets + 1)
    )
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{MEDIA_TYPE}.{kind}+xml"/>'
        for kind, path in [("sheet.main", "workbook.xml"), *parts]
    )
    return {
        "xl/styles.xml": styles_part(),
        "xl/workbook.xml": f'<workbook xmlns="{NAMESPACE}" xmlns:r="{RELATIONSHIPS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
    }


def _relationships(parts: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{kind}" Target="{path}"/>'
        for number, (kind, path) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{listed}</Relationships>'
