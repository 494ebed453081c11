import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from dashboard.forms import DashboardForm, DayField, TextField
from plugipay.core.currencies import EXPONENTS
from receivables.models import ReminderSchedule
from receivables.services.schedule import checked_days
from receivables.wording import MAX_LENGTHS, STANDARD, check_placeholders, complete


class DaysField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=100, **options)

    def clean(self, value: Any) -> list[int]:
        words = re.findall(r"[^\s,;]+", super().clean(value))
        if not all(re.fullmatch(r"0*[1-9][0-9]*", word) for word in words):
            raise forms.ValidationError(_("Use whole numbers above zero, with commas between: 1, 7, 14."))
        return [int(word) for word in words]


class ScheduleForm(DashboardForm):
    enabled = forms.BooleanField(label=_("Email reminders about unpaid invoices"), required=False)
    before = DaysField(
        label=_("Days before the due date"), help_text=_("Such as 7, 3. Leave empty for none.")
    )
    after = DaysField(label=_("Days after the due date"), help_text=_("Such as 1, 7, 14."))
    on_due_date = forms.BooleanField(label=_("Also on the due date"), required=False)
    catch_up = forms.BooleanField(
        label=_("Also send one reminder for each invoice whose reminder date has passed"), required=False
    )

    def __init__(self, schedule: ReminderSchedule, data: Any = None) -> None:
        initial = {
            "enabled": schedule.enabled,
            "before": ", ".join(str(-day) for day in schedule.days if day < 0),
            "after": ", ".join(str(day) for day in schedule.days if day > 0),
            "on_due_date": 0 in schedule.days,
        }
        super().__init__(data, initial=initial)
        wording = complete(schedule.wording)
        for name, locale, stage, part in _wording_fields():
            self.fields[name] = TextField(
                label=_("Subject") if part == "subject" else pgettext_lazy("reminder", "Message"),
                rows=1 if part == "subject" else 7,
                max_length=MAX_LENGTHS[part],
                initial=wording[locale][stage][part],
            )
            self.fields[name].widget.attrs["lang"] = locale

    def clean(self) -> None:
        typed = self.cleaned_data
        if "before" in typed and "after" in typed:
            days = [-day for day in typed["before"]] + typed["after"] + [0] * typed["on_due_date"]
            with self.showing_refusals():
                typed["days"] = checked_days(days)
        for name, *_place in _wording_fields():
            with self.showing_refusals():
                check_placeholders(typed.get(name) or "", field=name)

    def changes(self) -> dict[str, Any]:
        """As far as they are valid, for `proposed_schedule` or `update_schedule`."""
        typed = self.cleaned_data
        wording: dict[str, dict[str, dict[str, str | None]]] = {}
        for name, locale, stage, part in _wording_fields():
            wording.setdefault(locale, {}).setdefault(stage, {})[part] = typed.get(name)
        return {
            "enabled": typed["enabled"],
            "days": typed.get("days"),
            "wording": wording,
            "catch_up": typed["catch_up"],
        }


def _wording_fields() -> Iterator[tuple[str, str, str, str]]:
    for locale, stages in STANDARD.items():
        for stage, parts in stages.items():
            for part in parts:
                yield f"{locale}_{stage}_{part}", locale, stage, part


class PeriodForm(DashboardForm):
    currency = forms.ChoiceField(label=pgettext_lazy("statement", "Currency"), required=False)
    start = DayField(label=pgettext_lazy("statement", "From"), required=False)
    end = DayField(label=pgettext_lazy("statement", "To"), required=False)

    def __init__(self, data: Any, currencies: list[str]) -> None:
        super().__init__(data)
        asked = {data.get("currency")} & EXPONENTS.keys()
        field: Any = self.fields["currency"]
        field.choices = [(code, code) for code in sorted({*currencies, *asked})]

    def period(self) -> dict[str, Any]:
        return {name: value or None for name, value in self.cleaned_data.items()}
