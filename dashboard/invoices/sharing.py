"""The Share & reprint card, for any kind of document."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.whatsapp import whatsapp_number, whatsapp_url
from plugipay.core.display import money
from plugipay.customers.models import Customer
from plugipay.documents import downloads
from plugipay.documents.data import Document
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import sheet_for
from plugipay.workspaces.tenancy import Tenant

# By the end of the URL's name: the file's name, and how to make it.
FORMATS: dict[str, tuple[str, Callable[[Document], HttpResponse]]] = {
    "pdf": ("document.pdf", downloads.pdf_response),
    "html": ("document.html", downloads.html_response),
    "58mm": ("58mm.escpos", lambda found: downloads.escpos_response(found, downloads.PaperQuery(width="58"))),
    "80mm": ("80mm.escpos", lambda found: downloads.escpos_response(found, downloads.PaperQuery(width="80"))),
    "80mm42": (
        "80mm-42.escpos",
        lambda found: downloads.escpos_response(found, downloads.PaperQuery(columns="42")),
    ),
}


def download_paths(kind: str, find: Callable[[Tenant, str], Document]) -> list[URLPattern]:
    def download(name: str) -> URLPattern:
        file_name, respond = FORMATS[name]

        @page(get=Permission.VIEW)
        def view(request: DashboardRequest, **ids: str) -> HttpResponse:
            return respond(find(request.tenant, ids[f"{kind}_id"]))

        return path(f"dashboard/{kind}s/<slug:{kind}_id>/{file_name}", view, name=f"{kind}-{name}")

    return [download(name) for name in FORMATS]


def share_card(document: Document, customer: Customer | None) -> dict[str, Any]:
    # The number on file now, since the one printed may be out of date.
    party = customer or document.letterhead.customer
    phone = party.phone if party else None
    link, number = document.public_url, whatsapp_number(phone)
    return {
        "link": link,
        "phone": phone,
        "number": number,
        "whatsapp": _whatsapp_url(document, link, number) if link else None,
        "files": {name: reverse(f"dashboard:{document.kind}-{name}", args=[document.id]) for name in FORMATS},
    }


def _whatsapp_url(document: Document, link: str, number: str | None) -> str:
    letterhead = document.letterhead
    with reader_locale(letterhead):
        sheet = sheet_for(document)
        opening = (
            _("Here is invoice %(number)s from %(merchant)s.")
            if document.kind == "invoice"
            else _("Here is receipt %(number)s from %(merchant)s.")
        )
        amount = money(sheet.headline.amount, document.currency)
        paragraphs = [
            opening % {"number": document.number, "merchant": letterhead.merchant.name},
            sheet.warning or f"{sheet.headline.label}: {amount}\n{sheet.headline_note}",
            link,
        ]
        name = letterhead.customer.name if letterhead.customer else None
        return whatsapp_url(paragraphs, number=number, name=name, is_test=document.is_test)
