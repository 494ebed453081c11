"""What a report prints under its table or on each page, which would pass for a customer's name."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from imports.planning.plan import Plan
from imports.reading.cells import Cell, NumberedRow, is_empty, shown
from imports.reading.table import EMAIL_LIKE, Table

PRINTED = "dicetak|diekspor|diunduh|dibuat|printed|exported|downloaded|generated|prepared"
LABEL = re.compile(
    rf"(?:{PRINTED})(?: (?:oleh|pada|tanggal|tgl|dari|by|on|at|from)\b|(?= ?:| \d))"
    r"|(?:tanggal|tgl\.?|waktu) cetak\b|print date\b"
    r"|(?:halaman|hal\.?|page) \d+ ?(?:dari|of|/) ?\d+",
    re.IGNORECASE,
)
# More digits than a date has.
PHONE_LIKE = re.compile(r"\+?(?:[ ().-]*\d){9,}")


def without_footer_rows(table: Table, plan: Plan) -> Table:
    kept: list[NumberedRow] = []
    for number, cells in table.rows:
        if footer := _footer_in(cells):
            message = _("“%(typed)s” was taken for a report’s footer, and left out.")
            plan.note_on_row(number, message % {"typed": footer})
        else:
            kept.append((number, cells))
    return replace(table, rows=kept)


def _footer_in(cells: list[Cell]) -> str | None:
    """A shop may be called Printed by Ana, so such a name with an email or a phone number is no footer."""
    texts = (shown(cell) for cell in cells if not is_empty(cell))
    first = next(texts, "")
    if not LABEL.match(first):
        return None
    is_label_alone = LABEL.fullmatch(first.rstrip(" :"))
    has_contact = any(EMAIL_LIKE.fullmatch(text) or PHONE_LIKE.fullmatch(text) for text in texts)
    return first if is_label_alone or not has_contact else None
