"""The editor's lines as typed. They are plain rows, since a thousand Django forms would be slow."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from django.http import QueryDict
from django.utils.translation import gettext as _

from invoices.models import InvoiceLine
from invoices.totals import NewLine
from plugipay.core import display
from plugipay.core.errors import InvalidInput
from plugipay.core.money import MAX_AMOUNT
from plugipay.core.typed_amounts import read_amount, write_amount

MAX_DESCRIPTION = 255
WHOLE_NUMBER = re.compile(r"\d{1,16}|[1-9]\d{0,2}([., ])\d{3}(?:\1\d{3}){0,4}", re.ASCII)
# 1.250 is a thousand and more in Indonesian, and one and a quarter in English; 1,250 is the other way round.
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def plain_text(text: str | None) -> str:
    return re.sub(r"\r\n?", "\n", text or "").strip()


def unless_retyped(saved: str | None, typed: str | None) -> str:
    """A browser rewrites line breaks, which is no reason to change saved text."""
    return saved if saved and plain_text(saved) == plain_text(typed) else plain_text(typed)


@dataclass
class Row:
    # The saved line that this row shows. It holds what the editor does not: a price id and metadata.
    source: str = ""
    description: str = ""
    quantity: str = "1"
    price: str = ""
    errors: dict[str, str] = field(default_factory=dict)
    # Set once the figures are read, even while the description is missing.
    line: NewLine | None = None
    reading: str = ""

    @property
    def is_blank(self) -> bool:
        return not (self.description.strip() or self.price.strip())

    def read(self, currency: str, saved: Mapping[str, InvoiceLine]) -> None:
        source = saved.get(self.source)
        description = unless_retyped(source.description if source else None, self.description)
        if not description:
            self.errors["description"] = _("Describe this item.")
        elif len(description) > MAX_DESCRIPTION:
            self.errors["description"] = _("A description has at most 255 characters.")
        quantity, price = self._quantity(), self._price(currency)
        if quantity is None or price is None:
            return
        if quantity * price > MAX_AMOUNT:
            self.errors["quantity"] = _("This line is above the largest amount allowed.")
            return
        carried = (source.price_id, source.metadata) if source else ()
        self.line = NewLine(description, quantity, price, *carried)
        self.reading = (
            f"{display.quantity(quantity, currency)} × {display.money(price, currency)}"
            f" = {display.money(self.line.amount, currency)}"
        )

    def _quantity(self) -> int | None:
        typed = unicodedata.normalize("NFKC", self.quantity).strip() or "1"
        if THOUSANDS_OR_DECIMALS.fullmatch(typed):
            self.errors["quantity"] = _which_quantity(typed)
            return None
        if WHOLE_NUMBER.fullmatch(typed) and 0 < (count := int(re.sub(r"\D", "", typed))) <= MAX_AMOUNT:
            return count
        self.errors["quantity"] = _("A quantity is a whole number, 1 or more.")
        return None

    def _price(self, currency: str) -> int | None:
        if not self.price.strip():
            self.errors["price"] = _("Enter a price.")
            return None
        try:
            return read_amount(self.price, currency)
        except InvalidInput as refusal:
            self.errors["price"] = refusal.message
            return None


def _which_quantity(typed: str) -> str:
    units, rest = typed[:-4], typed[-3:]
    if int(rest):
        message = _(
            "“%(typed)s” could mean %(larger)s or %(smaller)s. For the first, type %(larger)s. "
            "Quantities are whole, so for the second, type 1 and give the price of all %(smaller)s."
        )
    else:
        message = _("“%(typed)s” could mean %(larger)s or %(smaller)s. Type it as one of those.")
    smaller = typed.rstrip("0") if int(rest) else units
    return message % {"typed": typed, "larger": units + rest, "smaller": smaller}


def saved_row(line: InvoiceLine, currency: str) -> Row:
    return Row(line.id, line.description, str(line.quantity), write_amount(line.unit_amount, currency))


def posted_rows(data: QueryDict) -> list[Row]:
    columns = (data.getlist(name) for name in ("source", "description", "quantity", "price"))
    return [
        Row(source, description, quantity, price)
        for source, description, quantity, price in zip_longest(*columns, fillvalue="")
    ]
