"""Mail from a merchant to a customer: one layout, as text and as HTML."""

from collections.abc import Sequence
from typing import NamedTuple

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from plugipay.core.display import money
from plugipay.core.links import public_url
from plugipay.documents.colors import palette
from plugipay.documents.data import CreditNoteDocument, Document, InvoiceDocument, Merchant, RefundDocument
from plugipay.documents.images import image_path
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import Fact, Sheet, sheet_for


class EmailContent(NamedTuple):
    subject: str
    text: str
    html: str


class Button(NamedTuple):
    label: str
    url: str


def compose_email(
    *,
    merchant: Merchant,
    locale: str,
    subject: str,
    heading: str,
    paragraphs: Sequence[str],
    highlight: Fact | None = None,
    facts: Sequence[Fact] = (),
    button: Button | None = None,
    footnotes: Sequence[str] = (),
    is_test: bool = False,
) -> EmailContent:
    """Lay out plain text that is already in the reader's language."""
    context = {
        "merchant": merchant,
        "logo_url": _logo_url(merchant),
        "colors": palette(merchant.accent_color),
        "heading": heading,
        "paragraphs": paragraphs,
        "highlight": highlight,
        "facts": facts,
        "button": button,
        "footnotes": footnotes,
        "is_test": is_test,
    }
    with translation.override(locale):
        if is_test:
            subject = _("[Test] %(subject)s") % {"subject": subject}
        return EmailContent(
            subject=_one_line(subject),
            text=render_to_string("documents/email/message.txt", context).strip() + "\n",
            html=render_to_string("documents/email/message.html", context),
        )


def render_email(document: Document) -> EmailContent:
    letterhead = document.letterhead
    with reader_locale(letterhead):
        sheet = sheet_for(document)
        subject, opening, button_label = _wording(document, sheet)
        names = {"merchant": letterhead.merchant.name, "number": document.number}
        customer_name = letterhead.customer and letterhead.customer.name
        greeting = _("Hello %(name)s,") % {"name": customer_name} if customer_name else _("Hello,")
        memo = document.memo if isinstance(document, InvoiceDocument) else None
        return compose_email(
            merchant=letterhead.merchant,
            locale=letterhead.locale,
            subject=subject % names,
            heading=_("%(document)s from %(merchant)s") % {"document": sheet.title, **names},
            paragraphs=[greeting, sheet.warning or opening, *filter(None, [memo])],
            highlight=Fact(sheet.headline.label, money(sheet.headline.amount, document.currency)),
            facts=[*sheet.facts, *_already_settled(document)],
            button=Button(button_label, document.public_url) if document.public_url else None,
            footnotes=[*filter(None, [sheet.thank_you, letterhead.footer_text, sheet.tax_notice])],
            is_test=document.is_test,
        )


def _already_settled(document: Document) -> list[Fact]:
    """Why an invoice asks for less than its total."""
    if not isinstance(document, InvoiceDocument) or not 0 < document.amount_due < document.total:
        return []
    figures = {
        _("Total"): document.total,
        _("Credit notes"): document.amount_credited,
        _("Amount paid"): document.amount_paid,
    }
    return [Fact(label, money(amount, document.currency)) for label, amount in figures.items() if amount]


def _wording(document: Document, sheet: Sheet) -> tuple[str, str, str]:
    """The subject, the opening sentence and the button's label."""
    if isinstance(document, CreditNoteDocument):
        return (
            _("Credit note %(number)s from %(merchant)s"),
            _("We have lowered what you owe on this invoice. The credit note is attached as a PDF."),
            _("View invoice"),
        )
    if isinstance(document, RefundDocument):
        return (
            _("Refund %(number)s from %(merchant)s"),
            _("We have refunded you. It can take a few working days to reach your account."),
            _("View refund receipt"),
        )
    if not isinstance(document, InvoiceDocument):
        return (
            _("Receipt %(number)s from %(merchant)s"),
            _("We have received your payment. Your receipt is attached as a PDF."),
            _("View receipt"),
        )
    button_label = _("View and pay invoice") if sheet.is_payable else _("View invoice")
    if document.status == "paid":
        return (
            _("Paid: invoice %(number)s from %(merchant)s"),
            _("This invoice has been paid in full. A copy is attached as a PDF for your records."),
            button_label,
        )
    if document.status in ("past_due", "uncollectible") and sheet.is_payable:
        return (
            _("Past due: invoice %(number)s from %(merchant)s")
            if document.status == "past_due"
            else _("Unpaid: invoice %(number)s from %(merchant)s"),
            _("This invoice, attached as a PDF, is still unpaid. If you have just paid it, thank you."),
            button_label,
        )
    return (
        _("Invoice %(number)s from %(merchant)s"),
        _("Here is your invoice. A copy is attached as a PDF."),
        button_label,
    )


def _logo_url(merchant: Merchant) -> str | None:
    # A mail client cannot reach a server without a public address, and would show a broken image.
    is_reachable = settings.PUBLIC_URL.startswith("https://")
    return public_url(image_path(merchant.logo)) if merchant.logo and is_reachable else None


def _one_line(text: str) -> str:
    return " ".join("".join(" " if character < " " else character for character in text).split())
