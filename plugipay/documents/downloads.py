"""A document as an HTTP response, in each of its formats."""

from typing import Literal

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from pydantic import Field

from plugipay.api.inputs import Query
from plugipay.core.errors import InvalidInput
from plugipay.documents.data import Document
from plugipay.documents.pdf_store import pdf_for
from plugipay.documents.rendering.escpos import render_escpos
from plugipay.documents.rendering.html import render_html
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import sheet_for
from plugipay.http.public_pages import keep_url_private

PDF = "application/pdf"
HTML = "text/html"
ESCPOS = "application/octet-stream"
SELF_CONTAINED_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"


class PaperQuery(Query):
    width: Literal["58", "80"] = "80"
    columns: Literal["32", "42", "48"] | None = Field(
        None, description="Characters to a line: 32 at 58 mm; at 80 mm, 48 (the default) or 42."
    )


def pdf_response(document: Document) -> HttpResponse:
    return _file(pdf_for(document), PDF, f"{document.number}.pdf")


def html_response(document: Document) -> HttpResponse:
    headers = {"Content-Security-Policy": SELF_CONTAINED_POLICY, "X-Frame-Options": "SAMEORIGIN"}
    return keep_url_private(HttpResponse(render_html(document), headers=headers))


def escpos_response(document: Document, paper: PaperQuery) -> HttpResponse:
    if paper.columns and (paper.columns == "32") != (paper.width == "58"):
        raise InvalidInput("columns: 58 mm paper takes 32, and 80 mm paper takes 42 or 48.", field="columns")
    content = render_escpos(document, 58 if paper.width == "58" else 80, int(paper.columns or 0))
    size = "80mm-42" if paper.columns == "42" else f"{paper.width}mm"
    return _file(content, ESCPOS, f"{document.number}-{size}.escpos", attachment=True)


def hosted_response(
    request: HttpRequest, template: str, document: Document, **context: object
) -> HttpResponse:
    """A public page, in the document's language and time zone."""
    letterhead = document.letterhead
    with reader_locale(letterhead):
        shown = {"document": document, "sheet": sheet_for(document), "letterhead": letterhead}
        return render(request, template, {**shown, "merchant": letterhead.merchant, **context})


def _file(content: bytes, content_type: str, name: str, *, attachment: bool = False) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(attachment, name)}
    return keep_url_private(HttpResponse(content, content_type=content_type, headers=headers))
