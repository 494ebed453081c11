"""A link that opens WhatsApp with a document's message, addressed to the customer."""

import re
import unicodedata
from urllib.parse import quote

from django.utils.translation import gettext as _

from plugipay.core.display import money
from plugipay.documents.data import Document
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import sheet_for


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


def whatsapp_url(document: Document, number: str | None) -> str:
    """Without a number, WhatsApp asks which contact to send to."""
    return f"https://wa.me/{number or ''}?text={quote(_message(document), safe='')}"


def _message(document: Document) -> str:
    letterhead = document.letterhead
    with reader_locale(letterhead):
        sheet = sheet_for(document)
        name = letterhead.customer and letterhead.customer.name
        opening = (
            _("Here is invoice %(number)s from %(merchant)s.")
            if document.kind == "invoice"
            else _("Here is receipt %(number)s from %(merchant)s.")
        )
        amount = money(sheet.headline.amount, document.currency)
        paragraphs = [
            _("[Test mode]") if document.is_test else None,
            _("Hello %(name)s,") % {"name": name} if name else _("Hello,"),
            opening % {"number": document.number, "merchant": letterhead.merchant.name},
            sheet.warning or f"{sheet.headline.label}: {amount}\n{sheet.headline_note}",
            document.public_url,
        ]
    return "\n\n".join(filter(None, paragraphs))
