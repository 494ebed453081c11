"""Values as people type them."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from dashboard.forms import TextField
from plugipay.core.display import percent


class ColorField(TextField):
    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"data-color": True, "autocomplete": "off", "spellcheck": "false"}

    def to_python(self, value: Any) -> str | None:
        typed = super().to_python(value)
        if typed is None:
            return None
        digits = typed.removeprefix("#").lower()
        if not re.fullmatch(r"([0-9a-f]{3}){1,2}", digits):
            raise forms.ValidationError(_("Use a colour code such as #0f766e."))
        return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


class PercentField(forms.Field):
    """Cleans `11`, `11%` or `11,5` to a fraction."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return percent(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        typed = (value or "").strip()
        if not typed:
            return None
        match = re.fullmatch(r"([0-9]{1,3}(?:[.,][0-9]{1,4})?)\s*(%|persen|percent)?", typed, re.IGNORECASE)
        if not match or (number := Decimal(match[1].replace(",", "."))) > 100:
            raise forms.ValidationError(_("Type a percentage from 0 to 100, such as 11 or 11.5."))
        if 0 < number < 1 and not match[2]:
            raise forms.ValidationError(
                _("This could mean %(large)s or %(small)s. Type the one you mean, with its percent sign.")
                % {"large": percent(number), "small": percent(number / 100)}
            )
        return number / 100
