from collections.abc import Callable
from dataclasses import dataclass, field

from imports.shapes import ColumnObject, PreviewRow, Problem, Question
from invoices.services.drafts import Draft

PREVIEW_ROWS = 50

# Called with a stage, how much of it is done, and of how much.
OnProgress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Choices:
    """What the merchant has said about a file. The rest is worked out from it."""

    # A field's column, by header or letter; None for no column.
    columns: dict[str, str | None] = field(default_factory=dict)
    decimal_mark: str | None = None
    date_order: str | None = None
    tax_per: str | None = None


@dataclass(frozen=True)
class NewCustomer:
    id: str
    key: str
    details: dict[str, str]


@dataclass(frozen=True)
class NewInvoice:
    key: str
    fingerprint: str
    draft: Draft


@dataclass
class Plan:
    # How many imports the tenant had made. One more since then puts the plan out of date.
    imports_before: int
    # How many rows to preview; None for all.
    preview_rows: int | None = PREVIEW_ROWS
    row_count: int = 0
    columns: list[ColumnObject] = field(default_factory=list)
    preview: list[PreviewRow] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    customers: list[NewCustomer] = field(default_factory=list)
    invoices: list[NewInvoice] = field(default_factory=list)
    # Customers or invoices of the file that the workspace already has.
    skipped: int = 0

    @property
    def is_sound(self) -> bool:
        return not self.errors and not self.questions

    def refuse_file(self, message: str) -> None:
        self.errors.append({"row": None, "column": None, "message": message})

    def note_on_file(self, message: str) -> None:
        self.notes.append({"row": None, "column": None, "message": message})

    def note_on_row(self, number: int, message: str) -> None:
        self.notes.append({"row": number, "column": None, "message": message})
