"""A document as one self-contained HTML page."""

from functools import cache
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from plugipay.core.display import money, quantity
from plugipay.documents.colors import palette
from plugipay.documents.data import Document, InvoiceDocument, StatementDocument
from plugipay.documents.rendering.graphics import QRIS_PIXELS, logo_data_uri, qr_svg
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import sheet_for
from plugipay.documents.rendering.statement import statement_rows

DIGIT_WIDTH_EM = 0.62
LONG_AMOUNT_CHARACTERS = 16


def render_html(document: Document) -> str:
    return render_markup(document, css=stylesheet("paper.css") + stylesheet("screen.css"))


def render_markup(document: Document, *, css: str = "") -> str:
    """A kind of document may have its own template, which extends `documents/document.html`."""
    with reader_locale(document.letterhead):
        templates = [f"documents/{document.kind}.html", "documents/document.html"]
        return render_to_string(templates, {**_context(document), "css": mark_safe(css)})


@cache
def stylesheet(name: str) -> str:
    return (settings.ASSETS_DIR / "templates" / "documents" / name).read_text(encoding="utf-8")


def _context(document: Document) -> dict[str, Any]:
    merchant, currency = document.letterhead.merchant, document.currency
    transfer = document.transfer if isinstance(document, InvoiceDocument) else None
    rows: list[dict[str, Any]] = [
        {
            "description": line.description,
            "quantity": quantity(line.quantity, currency),
            "unit_amount": money(line.unit_amount, currency),
            "amount": money(line.amount, currency),
            "is_tall": len(line.description) > 300 or line.description.count("\n") > 5,
        }
        for line in document.lines
    ]
    narrowest_widths = {"quantity": 7, "unit_amount": 13, "amount": 13}
    if isinstance(document, StatementDocument):
        rows, narrowest_widths = statement_rows(document), {"amount": 13, "balance": 13}
    return {
        "document": document,
        "letterhead": document.letterhead,
        "merchant": merchant,
        "sheet": sheet_for(document),
        "colors": palette(merchant.accent_color),
        "logo": logo_data_uri(merchant.logo),
        "qr": qr_svg(document.public_url) if document.public_url else None,
        "transfer": transfer,
        "qris": logo_data_uri(transfer.qr_image, QRIS_PIXELS) if transfer else None,
        "rows": rows,
        "has_long_amounts": len(money(document.total, currency)) > LONG_AMOUNT_CHARACTERS,
        "widths": {
            column: _column_width([str(row[column]) for row in rows], at_least=narrowest)
            for column, narrowest in narrowest_widths.items()
        },
    }


def _column_width(figures: list[str], *, at_least: int) -> str:
    """The table's layout is fixed, for speed, so each column is told the width of its longest figure."""
    characters = max([at_least, *map(len, figures)])
    return f"{characters * DIGIT_WIDTH_EM + 1:.1f}em"
