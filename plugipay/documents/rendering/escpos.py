"""A document as the bytes that a thermal printer takes."""

from typing import Literal

from babel.numbers import get_currency_symbol
from django.utils.translation import gettext as _

from plugipay.core.display import language, money, quantity
from plugipay.documents.data import Document, Letterhead
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import Sheet, sheet_for
from plugipay.documents.rendering.thermal_paper import ThermalPaper

COLUMNS_BY_WIDTH = {58: 32, 80: 48}


def render_escpos(document: Document, width: Literal[58, 80], columns: int | None = None) -> bytes:
    paper = ThermalPaper(columns or COLUMNS_BY_WIDTH[width])
    with reader_locale(document.letterhead):
        sheet = sheet_for(document)
        _print_merchant(paper, document.letterhead)
        for print_section in (_print_heading, _print_lines, _print_totals, _print_closing):
            paper.rule()
            print_section(paper, document, sheet)
    return paper.cut()


def _print_merchant(paper: ThermalPaper, letterhead: Letterhead) -> None:
    merchant = letterhead.merchant
    paper.centered(merchant.name, bold=True, tall=True)
    paper.centered(merchant.tagline)
    if letterhead.show_business_details:
        paper.centered(merchant.address)
        paper.centered(merchant.phone)
        paper.centered(_tax_id(merchant.tax_id))


def _print_heading(paper: ThermalPaper, document: Document, sheet: Sheet) -> None:
    if document.is_test:
        paper.centered(f"*** {_('Test mode').upper()} ***", bold=True)
    paper.pair(sheet.title.upper(), sheet.status.label.upper(), bold=True)
    paper.text(sheet.warning)
    for fact in sheet.facts:
        paper.pair(fact.label, fact.value)
    customer = document.letterhead.customer
    if customer and (name := customer.name or customer.email):
        paper.pair(sheet.customer_heading, name)
        if customer.tax_id:
            paper.pair(_("Tax ID"), customer.tax_id)


def _print_lines(paper: ThermalPaper, document: Document, sheet: Sheet) -> None:
    currency = document.currency
    for line in document.lines:
        paper.text(line.description)
        price = f"  {quantity(line.quantity, currency)} x {_money(line.unit_amount, currency)}"
        paper.pair(price, _money(line.amount, currency))


def _print_totals(paper: ThermalPaper, document: Document, sheet: Sheet) -> None:
    for figure in sheet.totals:
        paper.pair(figure.label, _money(figure.amount, document.currency), bold=figure.role == "sum")
    if sheet.total_in_words:
        paper.text(f"{_('In words')}: {sheet.total_in_words}")


def _print_closing(paper: ThermalPaper, document: Document, sheet: Sheet) -> None:
    paper.centered(sheet.headline.label)
    paper.centered(_money(sheet.headline.amount, document.currency), bold=True, tall=True)
    if sheet.is_payable and document.public_url:
        paper.space()
        paper.qr_code(document.public_url)
        paper.centered(_("Scan to open this invoice"))
        # Many printers ignore the QR command.
        paper.link(document.public_url)
    for note in sheet.notes:
        paper.space()
        gap = "\n" if "\n" in note.value else " "
        paper.text(f"{note.label}:{gap}{note.value}")
    for closing in filter(None, [sheet.thank_you, document.letterhead.footer_text, sheet.tax_notice]):
        paper.space()
        paper.centered(closing)


def _tax_id(tax_id: str | None) -> str | None:
    return tax_id and f"{_('Tax ID')} {tax_id}"


def _money(amount: int, currency: str) -> str:
    """A symbol that the printer lacks gives way to the currency's code."""
    symbol = get_currency_symbol(currency, locale=language())
    written = money(amount, currency)
    return written if symbol.isascii() else written.replace(symbol, f"{currency} ")
