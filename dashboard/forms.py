"""What the dashboard's forms share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from babel.numbers import get_currency_name
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from pydantic.alias_generators import to_snake

from plugipay.core import times
from plugipay.core.currencies import EXPONENTS
from plugipay.core.display import language
from plugipay.core.errors import Forbidden, InvalidInput, NotFound, Refusal
from plugipay.core.typed_amounts import MAX_LENGTH, read_amount

COMMON_CURRENCIES = ["IDR", "USD", "SGD", "EUR", "MYR", "AUD"]


class DashboardForm(forms.Form):
    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Put a service's refusal beside the field that it names. Execution goes on after the block."""
        try:
            yield
        except Refusal as refusal:
            if isinstance(refusal, Forbidden) or (isinstance(refusal, NotFound) and not refusal.field):
                raise
            name = to_snake(refusal.field or "")
            self.add_error(name if name in self.fields else None, refusal.message)


class TextField(forms.CharField):
    """Optional text, where blank means None. Browsers send CRLF; it is stored as the API stores it."""

    def __init__(self, *, rows: int = 1, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows}) if rows > 1 else None
        super().__init__(**{"required": False, "empty_value": None, "widget": widget, **options})

    def to_python(self, value: Any) -> str | None:
        return super().to_python(value.replace("\r\n", "\n") if isinstance(value, str) else value)


class DayField(forms.DateField):
    """The browser's date picker. Only ISO dates are read, so a day is never taken for a month."""

    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]
    default_validators = [
        MinValueValidator(date(times.FIRST_YEAR, 1, 1)),
        MaxValueValidator(date(times.LAST_YEAR, 12, 31)),
    ]


class AmountField(forms.CharField):
    """An amount as typed. It means nothing without a currency: pass it to `cleaned_amount` in `clean`."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "class": "amount"})

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=MAX_LENGTH, **options)


def cleaned_amount(form: forms.BaseForm, name: str, currency: str) -> int | None:
    """The field's amount in the smallest unit; None if it is blank, or unreadable and now shows why."""
    typed = form.cleaned_data.get(name)
    try:
        return read_amount(typed, currency) if typed else None
    except InvalidInput as refusal:
        form.add_error(name, refusal.message)
        return None


def currency_choices() -> list[tuple[str, str]]:
    codes = [*COMMON_CURRENCIES, *sorted(EXPONENTS.keys() - COMMON_CURRENCIES)]
    locale = language()
    return [(code, f"{code} · {get_currency_name(code, locale=locale)}") for code in codes]
