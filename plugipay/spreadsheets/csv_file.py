"""CSV, as a program reads it and as a spreadsheet does."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, tzinfo
from io import StringIO
from typing import Any

from plugipay.core.times import iso
from plugipay.spreadsheets.columns import (
    FORMULA_START,
    Column,
    Kind,
    in_major_units,
    local_day,
    wall_clock,
    would_be_rounded,
)

CHUNK_CHARACTERS = 64 * 1024
# Without it, Excel reads the file in the computer's legacy encoding.
BYTE_ORDER_MARK = "\ufeff"
NUMBER_LIKE = re.compile(r"[\d\s(.,][\d\s().,:/%+\-eE]*")
# Opened with the other separator, a cell splits at these, and what follows starts a cell of its own.
# A sign is left alone, as in a list or "Rp5.000,-", unless a call or link follows, or too much to check.
FORMULA_INSIDE = re.compile(r"""(?<=[,;\t\r\n])(?="*(?:[=@]|[+-](?:[^\r\n]{256}|[^\r\n]{0,255}?[(|!])))""")

Writers = Mapping[Kind, Callable[[Any], str]]


def csv_for_programs(columns: Sequence[Column], rows: Iterable[Any]) -> Iterator[bytes]:
    writers: Writers = {
        Kind.TEXT: _never_a_formula,
        Kind.IDENTIFIER: _never_a_formula,
        Kind.INTEGER: str,
        Kind.AMOUNT: lambda money: str(money[0]),
        Kind.TIME: iso,
        Kind.DAY: lambda day: iso(day) if isinstance(day, datetime) else day.isoformat(),
    }
    return _chunks(columns, rows, writers, ",")


def csv_for_people(
    columns: Sequence[Column], rows: Iterable[Any], zone: tzinfo, *, decimal_comma: bool
) -> Iterator[bytes]:
    def number(value: int, figure: str) -> str:
        figure = figure.replace(".", ",") if decimal_comma else figure
        return f"'{figure}" if would_be_rounded(value) else figure

    writers: Writers = {
        Kind.TEXT: _text,
        Kind.IDENTIFIER: _identifier,
        Kind.INTEGER: lambda value: number(value, str(value)),
        Kind.AMOUNT: lambda money: number(money[0], in_major_units(money)),
        Kind.TIME: lambda moment: wall_clock(moment, zone).isoformat(" "),
        Kind.DAY: lambda day: local_day(day, zone).isoformat(),
    }
    return _chunks(columns, rows, writers, ";" if decimal_comma else ",", BYTE_ORDER_MARK)


def _chunks(
    columns: Sequence[Column], rows: Iterable[Any], writers: Writers, separator: str, opening: str = ""
) -> Iterator[bytes]:
    buffer = StringIO()
    buffer.write(opening)
    writer = csv.writer(buffer, delimiter=separator)
    writer.writerow([_never_a_formula(column.header) for column in columns])
    cells = [(column.read, writers[column.kind]) for column in columns]
    for row in rows:
        writer.writerow(["" if (value := read(row)) is None else write(value) for read, write in cells])
        if buffer.tell() >= CHUNK_CHARACTERS:
            yield buffer.getvalue().encode(errors="replace")
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode(errors="replace")


def _never_a_formula(value: object) -> str:
    text = FORMULA_INSIDE.sub("'", str(value))
    return f"'{text}" if FORMULA_START.match(text) else text


def _text(value: object) -> str:
    text = _never_a_formula(value)
    return f"'{text}" if NUMBER_LIKE.fullmatch(text) else text


def _identifier(value: object) -> str:
    text = _text(value)
    return f"'{text}" if text[:1].isdigit() else text
