from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm
from imports.fields import FIELDS
from imports.models import Import

# By the name of the question that each answers: its place in the choices, its label and its answers.
READINGS = {
    "decimalMark": (
        "decimal_mark",
        _("What does 1.500 mean?"),
        [
            ("comma", _("One thousand five hundred: decimals follow a comma")),
            ("point", _("One and a half: decimals follow a point")),
        ],
    ),
    "dateOrder": (
        "date_order",
        _("What does 01/02/2027 mean?"),
        [
            ("day-first", _("1 February: the day comes first")),
            ("month-first", _("2 January: the month comes first")),
        ],
    ),
    "taxPer": (
        "tax_per",
        _("What is the tax on a row for?"),
        [("row", _("That row: add them up")), ("invoice", _("The whole invoice: count it once"))],
    ),
}


class UploadForm(DashboardForm):
    file = forms.FileField(
        label=_("CSV or Excel file"),
        help_text=_("Up to 20 MB and 100,000 rows. You check a preview before anything is added."),
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )


class ChoicesForm(DashboardForm):
    """Which column holds what, and the answers to a checked file's questions."""

    def __init__(self, upload: Import, data: Any = None) -> None:
        super().__init__(data)
        report: Any = upload.report or {"columns": [], "questions": []}
        asked = {question["name"]: question["message"] for question in report["questions"]}
        columns = [(each["letter"], f"{each['letter']}: {each['header']}") for each in report["columns"]]
        matched = {each["field"]: each["letter"] for each in report["columns"]}
        self.column_names = [field.name for field in FIELDS[upload.kind]] if columns else []
        for field in FIELDS[upload.kind] if columns else []:
            self.fields[field.name] = forms.ChoiceField(
                label=field.label,
                choices=[("", _("Not in the file")), *columns],
                initial=matched.get(field.name, ""),
                required=False,
                help_text=asked.get(f"columns.{field.name}", ""),
            )
        self.reading_names = []
        for question, (name, label, answers) in READINGS.items():
            if (
                question in asked
                or upload.choices.get(name)
                or (name == "date_order" and "due_date" in matched)
            ):
                self.reading_names.append(name)
                blank = _("Choose…") if question in asked else _("Work it out from the file")
                self.fields[name] = forms.ChoiceField(
                    label=label,
                    choices=[("", blank), *answers],
                    initial=upload.choices.get(name),
                    required=False,
                )

    def choices(self) -> dict[str, Any]:
        return {
            "columns": {name: self.cleaned_data[name] or None for name in self.column_names},
            **{name: self.cleaned_data[name] or None for name in self.reading_names},
        }
