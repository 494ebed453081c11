"""Comparing what DNS holds with a record that a sender domain needs."""

import re
from dataclasses import dataclass
from typing import Literal

from django.conf import settings
from django.utils.translation import gettext as _

from plugipay.mail.sender_domain import OWNERSHIP_PREFIX, Record


@dataclass(frozen=True)
class Finding:
    record: Record
    state: Literal["found", "missing", "wrong", "unknown"]
    advice: str = ""
    # What to publish, when that differs from the record's own value.
    corrected_value: str = ""


def judge(record: Record, values: list[str] | None) -> Finding:
    if values is None:
        return Finding(record, "unknown", _("DNS did not answer, so this may well be right. Try again soon."))
    marker, compare = {
        "ownership": (re.escape(OWNERSHIP_PREFIX), _exact),
        "spf": (r"v=spf1(\s|$)", _spf),
        "dkim": ("", _exact),
        "dmarc": (r"v\s*=\s*DMARC1\s*(;|$)", _dmarc),
    }[record.purpose]
    relevant = [value for value in values if re.match(marker, value, re.IGNORECASE)]
    if not relevant:
        return Finding(record, "missing", _("Not found. A new record can take a few hours to appear."))
    if len(relevant) > 1 and record.purpose in ("spf", "dmarc"):
        return Finding(
            record, "wrong", _("There are several of these, so mail servers use none. Merge them into one.")
        )
    return compare(record, relevant)


def _exact(record: Record, values: list[str]) -> Finding:
    if record.value in values:
        return Finding(record, "found")
    return Finding(record, "wrong", _("We found a different value: %(value)s") % {"value": values[0]})


def _spf(record: Record, values: list[str]) -> Finding:
    include = f"include:{settings.SPF_INCLUDE}".lower()
    version, *terms = values[0].split()
    for term in terms:
        if term.lower().removeprefix("+") == include:
            return Finding(record, "found")
        # Mail servers read no further than `all`.
        if term.lower().lstrip("+-~?") == "all":
            break
    others = [term for term in terms if term.lower().lstrip("+-~?") != include]
    advice = _("Your SPF record does not allow our mail server. Change it to this value; do not add another.")
    return Finding(record, "wrong", advice, " ".join([version, include, *others]))


def _dmarc(record: Record, values: list[str]) -> Finding:
    if re.search(r";\s*p\s*=\s*(none|quarantine|reject)\s*(;|$)", values[0], re.IGNORECASE):
        return Finding(record, "found")
    return Finding(record, "wrong", _("The record needs a policy: p=none, p=quarantine or p=reject."))
