"""A table's cells by field, with each problem noted at its row and column."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from imports.planning.columns import letter
from imports.planning.plan import OnProgress, Plan
from imports.reading.cells import Cell, NumberedRow, is_empty, shown
from imports.reading.table import Table
from imports.shapes import Problem
from plugipay.core.errors import InvalidInput
from plugipay.core.typed_amounts import AmbiguousAmount

Value = TypeVar("Value")
PROGRESS_ROWS = 2000
SPLIT_AMOUNT = re.compile(r"\D*(?:\d{1,3},\d{3}(?:\.\d+)?|[\d.]+,\d\d)")


class MappedTable:
    def __init__(
        self, table: Table, positions: Mapping[str, int], plan: Plan, on_progress: OnProgress
    ) -> None:
        self.table, self.positions, self.plan, self.on_progress = table, positions, plan, on_progress
        self.faulty_rows: set[int] = set()

    def rows(self) -> Iterator[NumberedRow]:
        width = len(self.table.headers)
        # An unquoted 1,500 shifts a row even if its last cell is empty. Some programs pad every row alike.
        is_ragged = len({len(cells) for _number, cells in self.table.rows}) > 1
        for done, row in enumerate(self.table.rows):
            if done % PROGRESS_ROWS == 0:
                self.on_progress("checking", done, len(self.table.rows))
            is_long = self.table.is_text and len(row[1]) > width
            if is_long and (is_ragged or any(row[1][width:]) or self._has_split_amount(row)):
                message = _(
                    "This row has more cells than the header. Put quotes around text or amounts that "
                    "contain the separator."
                )
                self.refuse(row[0], None, message)
            else:
                yield row

    def _has_split_amount(self, row: NumberedRow) -> bool:
        places = (self.positions[name] for name in ("unit_amount", "tax") if name in self.positions)
        return any(SPLIT_AMOUNT.fullmatch(",".join(map(shown, row[1][at : at + 2]))) for at in places)

    def cell(self, row: NumberedRow, name: str) -> Cell:
        position = self.positions.get(name)
        cell = row[1][position] if position is not None and position < len(row[1]) else ""
        return "" if is_empty(cell) else cell

    def read(
        self,
        row: NumberedRow,
        name: str,
        reader: Callable[..., Value],
        *arguments: Any,
        required: bool = False,
    ) -> Value | None:
        """The cell's value; None if it is empty, or unreadable and now reported."""
        cell = self.cell(row, name)
        if cell == "":
            if required:
                self.refuse(row[0], name, _("This cannot be empty."))
            return None
        try:
            return reader(cell, *arguments)
        except AmbiguousAmount as doubt:
            self.faulty_rows.add(row[0])
            self.ask("decimalMark", row[0], name, doubt.message)
        except InvalidInput as refusal:
            self.refuse(row[0], name, refusal.message)
        return None

    def refuse(self, number: int, name: str | None, message: str) -> None:
        self.faulty_rows.add(number)
        self.plan.errors.append(self._problem(number, name, message))

    def note(self, number: int, name: str | None, message: str) -> None:
        self.plan.notes.append(self._problem(number, name, message))

    def ask(self, question: str, number: int, name: str, message: str) -> None:
        """Each question is asked once, about the first cell that raises it."""
        if question not in self.plan.questions:
            self.plan.questions[question] = {
                "name": question,
                "message": describe(self._problem(number, name, message)),
            }

    def preview(self, row: NumberedRow, values: Callable[[], Mapping[str, object]]) -> None:
        if self.plan.preview_rows is None or len(self.plan.preview) < self.plan.preview_rows:
            read = values()
            cells = {
                name: {"typed": shown(self.cell(row, name)), "read": None if value is None else str(value)}
                for name, value in read.items()
            }
            self.plan.preview.append({"row": row[0], "cells": cells})  # type: ignore[typeddict-item]

    def _problem(self, number: int, name: str | None, message: str) -> Problem:
        position = self.positions.get(name or "")
        column = None if position is None else f"{letter(position)} ({self.table.headers[position]})"
        return {"row": number, "column": column, "message": message}


def describe(problem: Problem) -> str:
    if problem["column"]:
        return _("Row %(row)s, column %(column)s: %(message)s") % problem
    return _("Row %(row)s: %(message)s") % problem if problem["row"] else problem["message"]
