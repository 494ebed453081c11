"""A text file's encoding, separator and rows."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import StringIO

from django.utils.translation import gettext as _

from imports.reading.cells import NumberedRow, tidy, unguarded
from imports.reading.formats import refusal
from plugipay.core.errors import InvalidInput

# UTF-32's mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
LEGACY = "windows-1252"
SEPARATORS = ",;\t|"
DECLARED_SEPARATOR = re.compile(r'"?sep=(?P<mark>[^\r\n"])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
SAMPLE_CHARACTERS = 64 * 1024


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    encoding = encoding or _unmarked_encoding(content)
    with suppress(UnicodeDecodeError):
        text = content.decode(encoding)
        if "\0" not in text.rstrip("\0"):
            return text.lstrip("\ufeff").rstrip("\0\x1a"), encoding
    raise refusal(_("The encoding of this file is mixed or unknown. Save it as “CSV UTF-8” or .xlsx."))


def csv_rows(text: str, rate: Callable[[list[NumberedRow]], tuple[int, int]]) -> Iterator[NumberedRow]:
    """Split at the separator that the file declares, or else the one whose first rows `rate` best."""
    if declared := DECLARED_SEPARATOR.match(text):
        return _split(text[declared.end() :], declared["mark"])

    def rating(separator: str) -> tuple[int, int]:
        rows = []
        with suppress(InvalidInput):
            for row in _split(text[:SAMPLE_CHARACTERS], separator):
                rows.append(row)
        return rate(rows)

    return _split(text, max(SEPARATORS, key=rating))


def _unmarked_encoding(content: bytes) -> str:
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # Windows-1252 all but never spells a valid UTF-8 letter by chance.
    return LEGACY if not content.isascii() and content.decode(errors="ignore").isascii() else "utf-8"


def _split(text: str, separator: str) -> Iterator[NumberedRow]:
    # Strict, or a quote that is never closed would swallow the rows after it.
    padded_quote = re.compile(
        rf'(?<=[^"{re.escape(separator)}\s])" +(?={re.escape(separator)}|\r|$)', re.MULTILINE
    )
    lines = StringIO(padded_quote.sub('"', text), newline="")
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1
        ):
            if any(cells):
                yield number, [unguarded(tidy(cell)) for cell in cells]
    except csv.Error:
        message = _("Row %(row)s has a quotation mark out of place, or a cell that is far too long.")
        raise refusal(message % {"row": number + 1}) from None
