"""Which column holds which field."""

import re
from collections.abc import Mapping
from string import ascii_uppercase

from django.utils.translation import gettext as _

from imports.fields import FIELDS, Kind, plain
from imports.planning.plan import Plan

# A line's total. It is also the unit price, where there is no quantity.
TOTALS = ("amount", "nominal", "total", "jumlah")
# An optional field that is missed changes the invoice, so a header that only resembles one is asked about.
RESEMBLANCES = {
    "quantity": re.compile(r"\b(?:qty|qnty|quantity|kuantitas|kwantitas|vol|volume|banyak|pcs|hours)\b"),
    "tax": re.compile(r"(?<!faktur )\b(?:ppn|pajak|tax|vat)(?![a-z]|[ _]?(?:id|no|number)\b)"),
    "due_date": re.compile(r"tempo\b|\bdue[ _]?(?:date|on)|\b(?:tenggat|deadline|batas)\b"),
    "currency": re.compile(r"\b(?:currency|curr|ccy|mata uang|valas)\b"),
}


def letter(position: int) -> str:
    return (letter(position // 26 - 1) if position >= 26 else "") + ascii_uppercase[position % 26]


def match_columns(
    kind: str, headers: list[str], chosen: Mapping[str, str | None], plan: Plan
) -> dict[str, int]:
    """Each field's position: as chosen, or else as the headers suggest."""
    names = [plain(header) for header in headers]
    letters = [letter(position) for position in range(len(headers))]
    labels = {field.name: field.label for field in FIELDS[kind]}
    found: dict[str, int] = {}
    for name, column in chosen.items():
        if name not in labels:
            message = _("There is no field “%(name)s”. Use one of: %(names)s.")
            plan.refuse_file(message % {"name": name, "names": ", ".join(labels)})
        elif column in letters:
            found[name] = letters.index(column)
        elif column and plain(column) in names:
            found[name] = names.index(plain(column))
        elif column:
            plan.refuse_file(_("The file has no column “%(name)s”.") % {"name": column})
    if len(set(found.values())) < len(found):
        plan.refuse_file(_("One column is chosen for two fields."))

    unsure = set()
    for field in FIELDS[kind]:
        free = [name if position not in found.values() else "" for position, name in enumerate(names)]
        header = next((header for header in field.headers if header in free), None)
        if header and field.name not in chosen:
            found[field.name] = free.index(header)
            if free.count(header) > 1:
                unsure.add(field.name)
    if kind == Kind.INVOICES:
        unsure |= _settle_totals(names, found, chosen)
        unused = [header.casefold() for place, header in enumerate(headers) if place not in found.values()]
        for name, resemblance in RESEMBLANCES.items():
            if name not in found and name not in chosen and any(map(resemblance.search, unused)):
                unsure.add(name)

    for field in FIELDS[kind]:
        if field.name in unsure or (field.required and field.name not in found):
            found.pop(field.name, None)
            _ask_for(field.name, str(field.label), plan)
    first, second = ("name", "email") if kind == Kind.CUSTOMERS else ("customer_name", "customer_email")
    if first not in found and second not in found:
        _ask_for(first, str(labels[first]), plan)
    return found


def _settle_totals(names: list[str], found: dict[str, int], chosen: Mapping[str, str | None]) -> set[str]:
    """`Jumlah` is a quantity before the price, and may be the line's total after it."""
    is_jumlah = "quantity" in found and "quantity" not in chosen and names[found["quantity"]] == "jumlah"
    if "unit_amount" in found:
        return {"quantity"} if is_jumlah and found["quantity"] > found["unit_amount"] else set()
    totals = [position for position, name in enumerate(names) if name in TOTALS]
    if "unit_amount" not in chosen and len(totals) == 1 and (is_jumlah or "quantity" not in found):
        found.pop("quantity", None)
        found["unit_amount"] = totals[0]
    return set()


def _ask_for(name: str, label: str, plan: Plan) -> None:
    key = f"columns.{name}"
    plan.questions[key] = {"name": key, "message": _("Which column holds “%(field)s”?") % {"field": label}}
