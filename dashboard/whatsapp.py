"""A link that opens WhatsApp with a message to a customer."""

import re
import unicodedata
from urllib.parse import quote

from django.utils.translation import gettext as _


def whatsapp_number(phone: str | None) -> str | None:
    """Digits with the country code. None where that would be a guess, which could reach a stranger."""
    typed = unicodedata.normalize("NFKC", phone or "")
    # The (0) of +44 (0)20 is dialled only from inside that country.
    typed = re.sub(r"(?<=[0-9])\s*\(0\)", "", typed)
    first = re.search(r"[+0-9][^/,;A-Za-z]*", typed)
    number = re.sub(r"[^+0-9]", "", first[0]) if first else ""
    if mobile := re.fullmatch(r"(?:(?:\+|00)?620?|0)(8[0-9]{8,11})", number):
        return f"62{mobile[1]}"
    if landline := re.fullmatch(r"(?:\+|00)?620?([2-79][0-9]{7,10})", number):
        return f"62{landline[1]}"
    foreign = re.fullmatch(r"(?:\+|00)(?!62)([1-9][0-9]{6,14})", number)
    return foreign[1] if foreign else None


def whatsapp_url(paragraphs: list[str], *, number: str | None, name: str | None, is_test: bool) -> str:
    """A greeting in the active language comes first. Without a number, WhatsApp asks for a contact."""
    mode = [_("[Test mode]")] if is_test else []
    greeting = _("Hello %(name)s,") % {"name": name} if name else _("Hello,")
    text = "\n\n".join([*mode, greeting, *paragraphs])
    return f"https://wa.me/{number or ''}?text={quote(text, safe='')}"
