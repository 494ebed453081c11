"""A reminder's words, which a merchant may edit in each language."""

import re
from collections.abc import Mapping
from typing import Literal

from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput

Stage = Literal["upcoming", "overdue"]
# Text by locale, stage and part.
Wording = dict[str, dict[str, dict[str, str]]]
WordingChanges = Mapping[str, Mapping[str, Mapping[str, str | None]]]

PLACEHOLDERS = ("customer", "merchant", "number", "amount", "due_date")
PLACEHOLDER = re.compile(r"\{\{?([^{}]*)\}\}?")
MAX_LENGTHS = {"subject": 200, "body": 2000}

STANDARD: Wording = {
    "en": {
        "upcoming": {
            "subject": "Reminder: invoice {number} is due on {due_date}",
            "body": "Hello {customer},\n\nA friendly reminder that {amount} is due on {due_date}. "
            "The invoice is attached.\n\nIf you have just paid it, thank you.",
        },
        "overdue": {
            "subject": "Reminder: invoice {number} from {merchant} is past due",
            "body": "Hello {customer},\n\nInvoice {number} was due on {due_date}, and {amount} is still "
            "unpaid. A copy is attached.\n\nIf you have just paid it, thank you.",
        },
    },
    "id": {
        "upcoming": {
            "subject": "Pengingat: faktur {number} jatuh tempo pada {due_date}",
            "body": "Halo {customer},\n\nKami ingin mengingatkan bahwa tagihan sebesar {amount} jatuh tempo "
            "pada {due_date}. Fakturnya terlampir.\n\nJika Anda baru saja membayarnya, terima kasih.",
        },
        "overdue": {
            "subject": "Pengingat: faktur {number} dari {merchant} telah lewat jatuh tempo",
            "body": "Halo {customer},\n\nFaktur {number} telah jatuh tempo pada {due_date}, dan {amount} "
            "belum dibayar. Salinannya terlampir.\n\nJika Anda baru saja membayarnya, terima kasih.",
        },
    },
}


def complete(saved: Wording) -> Wording:
    return {
        locale: {stage: parts | saved.get(locale, {}).get(stage, {}) for stage, parts in stages.items()}
        for locale, stages in STANDARD.items()
    }


def revise(saved: Wording, changes: WordingChanges) -> Wording:
    """What then differs from the standard wording. A blank text goes back to it."""
    revised: Wording = {}
    for locale, stages in complete(saved).items():
        for stage, parts in stages.items():
            for part, text in {**parts, **changes.get(locale, {}).get(stage, {})}.items():
                if text and text != STANDARD[locale][stage][part]:
                    check_placeholders(text, field=f"wording.{locale}.{stage}.{part}")
                    revised.setdefault(locale, {}).setdefault(stage, {})[part] = text
    return revised


def check_placeholders(text: str, *, field: str | None = None) -> None:
    unknown = [found[0] for found in PLACEHOLDER.finditer(text) if _name(found) not in PLACEHOLDERS]
    unknown += re.findall(r"\w*\}|\{\w*", PLACEHOLDER.sub("", text))
    if unknown:
        known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
        message = _("%(typed)s is not a placeholder. Use any of %(known)s.")
        raise InvalidInput(message % {"typed": unknown[0][:40], "known": known}, field=field)


def fill(text: str, values: Mapping[str, str]) -> str:
    """In one pass, so that a customer's name is never read as a placeholder."""
    return PLACEHOLDER.sub(lambda found: values[_name(found)], text)


def _name(placeholder: re.Match[str]) -> str:
    return placeholder[1].strip().lower()
