"""The Share & reprint card, for any kind of document."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.urls import URLPattern, path, reverse

from dashboard.access import DashboardRequest, page
from dashboard.invoices.whatsapp import whatsapp_number, whatsapp_url
from dashboard.roles import Permission
from plugipay.customers.models import Customer
from plugipay.documents import downloads
from plugipay.documents.data import Document
from plugipay.workspaces.tenancy import Tenant

# By the end of the URL's name: the file's name, and how to make it.
FORMATS: dict[str, tuple[str, Callable[[Document], HttpResponse]]] = {
    "pdf": ("document.pdf", downloads.pdf_response),
    "html": ("document.html", downloads.html_response),
    "58mm": ("58mm.escpos", lambda found: downloads.escpos_response(found, downloads.PaperQuery(width="58"))),
    "80mm": ("80mm.escpos", lambda found: downloads.escpos_response(found, downloads.PaperQuery(width="80"))),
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
    number = whatsapp_number(phone)
    return {
        "link": document.public_url,
        "phone": phone,
        "number": number,
        "whatsapp": whatsapp_url(document, number) if document.public_url else None,
        "files": {name: reverse(f"dashboard:{document.kind}-{name}", args=[document.id]) for name in FORMATS},
    }
