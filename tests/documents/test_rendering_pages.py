import re
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.test import RequestFactory

from plugipay.documents.colors import DEFAULT_ACCENT, WHITE, contrast, palette
from plugipay.documents.data import Party
from plugipay.documents.downloads import hosted_response
from plugipay.documents.rendering.html import render_html
from tests.documents.examples import invoice, letterhead, line, merchant, receipt, stored_logo


def hosted(document, **context):
    request, template = RequestFactory().get("/"), f"{document.kind}s/hosted.html"
    return hosted_response(request, template, document, pdf_url="/the.pdf", **context).text


@pytest.mark.parametrize("render", [render_html, hosted])
def test_typed_text_stays_text(render):
    text = '"><script>'
    heading = letterhead(
        merchant=merchant(**dict.fromkeys(["name", "email", "address", "tagline", "accent_color"], text)),
        customer=Party(name=text, tax_id=text),
        **dict.fromkeys(["tax_label", "footer_text", "terms_text", "thank_you_text", "cashier_label"], text),
    )
    shared = {"letterhead": heading, "lines": [line(text)], "included_tax": 1}
    for document in (invoice(memo=text, **shared), receipt(payment_reference=text, **shared)):
        page = render(document)
        assert "<script" not in page
        assert "&lt;script&gt;" in page


@pytest.mark.parametrize("render", [render_html, hosted])
def test_business_details_can_be_hidden(render):
    assert "Senopati" in render(receipt())
    assert "Senopati" not in render(receipt(letterhead=letterhead(show_business_details=False)))


def test_the_html_document_needs_no_other_request():
    page = render_html(invoice(letterhead=letterhead(merchant=merchant(logo=stored_logo()))))
    assert re.findall(r'src="([^,]*)', page) == ["data:image/png;base64"]
    assert "<svg" in page
    assert "<link" not in page


def test_a_lost_logo_does_not_stop_a_document():
    assert "<img" not in render_html(invoice(letterhead=letterhead(merchant=merchant(logo="lost.png"))))


def test_the_hosted_page_offers_payment_or_the_receipt():
    unpaid, paid = hosted(invoice()), hosted(invoice("paid"), receipt_url="/r/1")
    assert "How to pay" in unpaid
    assert "View receipt" not in unpaid
    assert "How to pay" not in paid + hosted(invoice("void"))
    assert 'href="/r/1"' in paid


def test_the_hosted_page_is_light_private_and_has_no_inline_style():
    page = hosted(invoice(lines=[line("x" * 500)] * 1000))
    assert len(page.encode()) + Path(finders.find("css/plugipay.css")).stat().st_size < 60_000
    assert "See all 1000 lines in the PDF" in page
    assert not re.search(r"<style|style=|<script", page)
    assert '<meta name="robots" content="noindex' in page
    assert '<meta name="referrer" content="no-referrer">' in page


def test_the_hosted_page_links_its_accent_colour(client):
    page = hosted(receipt(letterhead=letterhead(merchant=merchant(accent_color="#A16207"))))
    response = client.get(re.search(r'href="(/accent/[^"]+)"', page)[1])
    assert response["Content-Type"].startswith("text/css")
    assert b"--accent:#a16207;" in response.content


def test_every_accent_is_legible():
    assert contrast("#000000", WHITE) == pytest.approx(21)
    assert palette("red;x").fill == DEFAULT_ACCENT
    for value in range(0x1000):
        colors = palette(f"#{value:03x}")
        assert contrast(colors.ink, WHITE) >= 4.5
        assert contrast(colors.fill, colors.text_on_fill) >= 4.5


@pytest.mark.parametrize("name", ["400", "403", "403_csrf", "404", "500"])
def test_error_pages_need_no_context(name):
    assert re.search(r"<h1>\w.+</h1>", render_to_string(f"{name}.html"))
