"""The scale of a bar chart. Bars are drawn as SVG attributes, since the pages allow no inline style."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from babel.numbers import format_compact_decimal
from django.utils.translation import get_language

from plugipay.core.money import to_major_units

GRID_STEPS = 4


@dataclass(frozen=True)
class Scale:
    top: int
    currency: str

    @classmethod
    def fitting(cls, amounts: Iterable[int], currency: str) -> "Scale":
        """The smallest scale with round grid lines that holds every amount."""
        largest = max(amounts, default=0)
        steps = (leading * 10**power for power in count(1) for leading in (10, 15, 20, 25, 30, 40, 50, 75))
        return cls(next(step * GRID_STEPS for step in steps if step * GRID_STEPS >= largest), currency)

    def percent(self, amount: int) -> str:
        """As text, which no locale will give a decimal comma. A small amount still shows as a sliver."""
        return f"{max(100 * amount / self.top, 0.8) if amount > 0 else 0:.2f}"

    @property
    def labels(self) -> list[str]:
        """From the top down."""
        return [
            format_compact_decimal(
                to_major_units(self.top * step // GRID_STEPS, self.currency),
                locale=get_language(),
                fraction_digits=2,
            )
            for step in range(GRID_STEPS, -1, -1)
        ]
