"""Rows that add up a table, and are no customer or invoice line."""

import re
from collections.abc import Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from imports.planning.plan import Plan
from imports.reading.cells import NumberedRow, is_empty, shown
from imports.reading.table import Table

LABEL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:total|jumlah)"
    r"(?: (?:total|keseluruhan|semua|pelanggan|customers?|piutang|tagihan))?(?: ?:[ \d.,]*)?",
    re.IGNORECASE,
)
FIGURES = ("quantity", "unit_amount", "tax")
LABELLED = ("name", "reference", "customer_name", "description")


def without_total_rows(table: Table, positions: Mapping[str, int], plan: Plan) -> Table:
    """A row with other text is kept: a customer may be called Total, and so may an invoice's only line."""
    kept: list[NumberedRow] = []
    previous: dict[str, str] = {}
    for number, cells in table.rows:
        texts = {
            name: str(cells[at])
            for name, at in positions.items()
            if at < len(cells) and not is_empty(cells[at]) and name not in FIGURES
        }
        labels = [name for name in LABELLED if LABEL.fullmatch(texts.get(name, ""))]
        if labels and len(labels) == len(texts):
            message = _("“%(typed)s” was taken for a row of totals, and left out.")
            plan.note_on_row(number, message % {"typed": shown(texts[labels[0]])})
            continue
        if "description" in labels and texts.get("reference") == previous.get("reference"):
            message = _("“%(typed)s” looks like this invoice’s total. Remove the row, or it is billed twice.")
            plan.errors.append(
                {"row": number, "column": None, "message": message % {"typed": shown(texts["description"])}}
            )
        kept.append((number, cells))
        previous = texts
    return replace(table, rows=kept)
