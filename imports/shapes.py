from typing import Literal

from imports.models import Import
from imports.storage import read_progress
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso


class Problem(Shape):
    row: int | None
    """As a spreadsheet numbers it; null for the file as a whole."""
    column: str | None
    message: str


class Question(Shape):
    name: str
    """What answers it: `decimalMark`, `dateOrder`, `taxPer` or `columns.<field>`."""
    message: str


class ColumnObject(Shape):
    letter: str
    header: str
    field: str | None


class PreviewCell(Shape):
    typed: str
    read: str | None


class PreviewRow(Shape):
    row: int
    cells: dict[str, PreviewCell]


class ImportTotal(Shape):
    currency: str
    amount: int


class Report(Shape):
    rowCount: int
    newCustomers: int
    newInvoices: int
    skipped: int
    """Customers or invoices that you already have."""
    totals: list[ImportTotal]
    columns: list[ColumnObject]
    preview: list[PreviewRow]
    """The first 50 rows."""
    questions: list[Question]
    errorCount: int
    errors: list[Problem]
    """The first 500."""
    noteCount: int
    notes: list[Problem]


class Progress(Shape):
    stage: Literal["checking", "writing"]
    done: int
    total: int


class ImportObject(Shape):
    id: str
    accountId: str
    kind: str
    fileName: str
    status: str
    """`checking`, `blocked`, `ready`, `importing` or `done`."""
    progress: Progress | None
    report: Report | None
    createdAt: Timestamp
    updatedAt: Timestamp


def import_object(upload: Import, *, with_progress: bool = False) -> ImportObject:
    return {
        "id": upload.id,
        "accountId": upload.workspace_id,
        "kind": upload.kind,
        "fileName": upload.file_name,
        "status": upload.status,
        "progress": read_progress(upload.id) if with_progress and upload.is_working else None,
        "report": upload.report,
        "createdAt": iso(upload.created_at),
        "updatedAt": iso(upload.updated_at),
    }
