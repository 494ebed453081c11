"""A value as a worksheet's XML, and the styles that its cells name."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from plugipay.core.currencies import EXPONENTS
from plugipay.spreadsheets.columns import (
    FORMULA_START,
    Kind,
    in_major_units,
    local_day,
    wall_clock,
    would_be_rounded,
)

NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
MAX_CELL_CHARACTERS = 32_767
DAY_ZERO = datetime.combine(date(1899, 12, 30), time.min)
# What XML cannot hold is written as `_x0007_`, so text that already looks like that is escaped too.
NEEDS_ESCAPE = re.compile(r'[&<>"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)')
ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}

# Excel swaps in the reader's own thousands and decimal marks.
NUMBER_FORMATS = {164: "#,##0.000", 165: r"yyyy\-mm\-dd\ hh:mm", 166: r"yyyy\-mm\-dd"}
CELL_FORMATS = {
    "plain": 'numFmtId="0" fontId="0"',
    "header": 'numFmtId="0" fontId="1" applyFont="1"',
    # Stays text even after someone edits the cell.
    "quoted": 'numFmtId="0" fontId="0" quotePrefix="1"',
    "identifier": 'numFmtId="49" fontId="0" quotePrefix="1"',
    "integer": 'numFmtId="1" fontId="0"',
    "0 decimals": 'numFmtId="3" fontId="0"',
    "2 decimals": 'numFmtId="4" fontId="0"',
    "3 decimals": 'numFmtId="164" fontId="0"',
    "time": 'numFmtId="165" fontId="0"',
    "day": 'numFmtId="166" fontId="0"',
}
STYLE = {name: index for index, name in enumerate(CELL_FORMATS)}


def styles_part() -> str:
    numbers = "".join(f'<numFmt numFmtId="{n}" formatCode="{code}"/>' for n, code in NUMBER_FORMATS.items())
    cells = "".join(
        f'<xf {attributes} fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
        for attributes in CELL_FORMATS.values()
    )
    face = '<sz val="11"/><name val="Calibri"/>'
    return (
        f'<styleSheet xmlns="{NAMESPACE}"><numFmts count="{len(NUMBER_FORMATS)}">{numbers}</numFmts>'
        f'<fonts count="2"><font>{face}</font><font><b/>{face}</font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f'<cellXfs count="{len(CELL_FORMATS)}">{cells}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def cell_writers(zone: tzinfo) -> Mapping[Kind, Callable[[Any], str]]:
    """Each gives the rest of a cell, after `<c r="A1"`."""
    return {
        Kind.TEXT: lambda text: text_cell(text, "quoted" if FORMULA_START.match(str(text)) else "plain"),
        Kind.IDENTIFIER: lambda text: text_cell(text, "identifier"),
        Kind.INTEGER: lambda value: _exact_cell(value, str(value), "integer"),
        Kind.AMOUNT: lambda money: _exact_cell(
            money[0], in_major_units(money), f"{EXPONENTS[money[1]]} decimals"
        ),
        Kind.TIME: lambda at: _number_cell((wall_clock(at, zone) - DAY_ZERO) / timedelta(days=1), "time"),
        Kind.DAY: lambda day: _number_cell((local_day(day, zone) - DAY_ZERO.date()).days, "day"),
    }


def escaped(text: str) -> str:
    return NEEDS_ESCAPE.sub(lambda found: ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)


def text_cell(value: object, style: str) -> str:
    text = escaped(str(value)[:MAX_CELL_CHARACTERS])
    return f' s="{STYLE[style]}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _number_cell(figure: object, style: str) -> str:
    return f' s="{STYLE[style]}"><v>{figure}</v></c>'


def _exact_cell(value: int, figure: str, style: str) -> str:
    return text_cell(figure, "identifier") if would_be_rounded(value) else _number_cell(figure, style)
