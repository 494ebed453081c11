"""Finding the table in a file: its header, and the rows under it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from imports.reading.cells import NumberedRow, as_text, shown
from imports.reading.csv_rows import LEGACY, csv_rows, decode
from imports.reading.formats import MAX_COLUMNS, MAX_ROWS, format_of, refusal
from imports.reading.xlsx_rows import xlsx_rows

ROWS_SEARCHED_FOR_HEADER = 30
# Nothing, a line drawn with characters, or the fence around a pasted table.
NO_CONTENT = re.compile(r"[-=_]*|```\w*")
EMAIL_LIKE = re.compile(r"\S+@\S+\.\w+")


@dataclass(frozen=True)
class Table:
    headers: list[str]
    rows: list[NumberedRow]
    # What the reader should know about how the file was read.
    notes: list[str]
    is_text: bool


def read_table(content: bytes, is_known_header: Callable[[str], bool]) -> Table:
    def likeness(row: NumberedRow) -> tuple[int, int]:
        filled = [shown(cell) for cell in row[1][:MAX_COLUMNS] if cell != ""]
        return sum(map(is_known_header, filled)), len(filled)

    def best_likeness(rows: list[NumberedRow]) -> tuple[int, int]:
        return max(map(likeness, rows[:ROWS_SEARCHED_FOR_HEADER]), default=(0, 0))

    notes: list[str] = []
    if is_text := format_of(content) == "csv":
        text, encoding = decode(content)
        if encoding == LEGACY:
            notes.append(_("The file was read as Windows-1252. Check that accented letters look right."))
        source = csv_rows(text, best_likeness)
    else:
        source = xlsx_rows(content, notes, lambda rows: best_likeness(rows)[0])
    filled = (row for row in source if not all(NO_CONTENT.fullmatch(as_text(cell)) for cell in row[1]))
    rows = list(islice(filled, MAX_ROWS + ROWS_SEARCHED_FOR_HEADER + 1))

    known, widest = best_likeness(rows)
    for place, row in enumerate(rows):
        matches, width = likeness(row)
        if matches == known and width > widest / 2:
            header, body = row[1], rows[place + 1 :]
            break
    else:
        header, body = [], []
    if len(body) > MAX_ROWS:
        raise refusal(_("This file has more than the limit of 100,000 rows. Split it into smaller files."))
    if len(header) > MAX_COLUMNS and header[MAX_COLUMNS] != "":
        raise refusal(_("This file has more than the limit of 200 columns."))
    if not known and any(EMAIL_LIKE.fullmatch(shown(cell)) for cell in header):
        raise refusal(_("This file has no header. Add a first row that names the columns."))
    # Files that were joined, or printed in pages, repeat their header.
    body = [row for row in body if row[1] != header]
    if not body:
        raise refusal(_("This file has no rows under a header."))
    return Table([shown(cell) for cell in header[:MAX_COLUMNS]], body, notes, is_text)
