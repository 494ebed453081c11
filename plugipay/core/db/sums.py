"""Adding up any number of amounts in the database."""

from decimal import Decimal
from typing import Any

from django.db.models import BigIntegerField, Field, Func, Sum


class _WholeNumber(Field):
    def from_db_value(self, value: str | int | Decimal | None, *context: Any) -> int | None:
        if isinstance(value, str):
            high, low = map(int, value.split())
            return (high << 32) + low
        return None if value is None else int(value)


class ExactSum(Sum):
    """SQLite's SUM fails past 2^63, which 9,224 of the largest amounts reach, so there it adds two halves.

    Only read the result: on SQLite it is text, which cannot be filtered, ordered or calculated with.
    """

    output_field = _WholeNumber()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> tuple[str, list[Any]]:
        amount, *rest = self.get_source_expressions()
        halves: list[str] = []
        parameters: list[Any] = []
        for template in ("((%(expressions)s) >> 32)", "((%(expressions)s) & 4294967295)"):
            half = self.copy()
            half.set_source_expressions(
                [Func(amount, template=template, output_field=BigIntegerField()), *rest]
            )
            sql, own = half.as_sql(compiler, connection, **context)
            halves.append(sql)
            parameters.extend(own)
        return f"({halves[0]} || ' ' || {halves[1]})", parameters
