import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from PIL import Image
from pypdf import PdfReader

from plugipay.documents.data import Party
from plugipay.documents.rendering import version
from plugipay.documents.rendering.pdf import markup_to_pdf, render_pdf
from plugipay.documents.samples import sample_document
from tests.documents.examples import URL, invoice, letterhead, line, merchant, receipt, stored_logo


def pages(document):
    return PdfReader(io.BytesIO(render_pdf(document))).pages


def words(page):
    return " ".join(page.extract_text().split())


def test_a_full_five_line_invoice_fits_one_page_and_adds_up():
    brand = merchant(logo=stored_logo(), tagline="Sejak 2014")
    (page,) = pages(
        invoice(
            letterhead=letterhead(locale="id", merchant=brand, terms_text="14 hari", footer_text="Salam"),
            lines=[line()] * 5,
            discount=250_000,
            added_tax=110_000,
            tax_rate=Decimal("0.11"),
            memo="Pesanan Mei",
            is_test=True,
        )
    )
    text = words(page)
    assert "Subtotal Rp1.250.000 Diskon -Rp250.000 PPN 11% Rp110.000 Total Rp1.110.000" in text
    assert "Terbilang: Satu juta seratus sepuluh ribu rupiah" in text
    for expected in ("12 Mei 2026", "NPWP 09.876.543.2-109.000", "Pesanan Mei", "Mode uji", URL):
        assert expected in text
    assert [image.image.size for image in page.images] == [(168, 168)]


@pytest.mark.parametrize(
    ("status", "mark", "offers_payment"),
    [
        ("draft", "Draft", False),
        ("open", "Unpaid", True),
        ("past_due", "Past due", True),
        ("paid", "Paid", False),
        ("void", "Void", False),
        ("uncollectible", "Written off", True),
    ],
)
def test_the_state_is_marked(status, mark, offers_payment):
    text = words(pages(invoice(status))[0])
    assert f"Invoice {mark}" in text
    assert ("How to pay" in text) == offers_payment
    assert "Test mode" not in text


def test_many_pages_repeat_the_header_and_total_once():
    texts = [words(page) for page in pages(invoice(lines=[line(f"Item {n}.") for n in range(60)]))]
    assert len(texts) > 1
    assert "Item 0." in texts[0]
    for number, text in enumerate(texts, start=1):
        assert f"INV-2026-05-0042 · Unpaid {number} / {len(texts)}" in text
        assert "Description Qty Unit price Amount" in text
    assert re.findall(r"Item (\d+)\.", " ".join(texts)) == [str(n) for n in range(60)]
    assert " ".join(texts).count("Total") == 1


def test_a_line_taller_than_a_page_starts_on_page_one_and_loses_nothing():
    texts = [words(page) for page in pages(invoice(lines=[line("\n".join(f"row{n}" for n in range(90)))]))]
    assert "row0" in texts[0]
    assert re.findall(r"row(\d+)", " ".join(texts)) == [str(n) for n in range(90)]


def test_other_scripts_long_words_and_the_largest_amount_print():
    customer = Party(name="株式会社 Иван")
    (page,) = pages(invoice(letterhead=letterhead(customer=customer), lines=[line("Z" * 200, 1, 10**15)]))
    text = page.extract_text()
    assert "株式会社" in text
    assert "Иван" in text
    assert text.count("Z") == 200
    assert "Z" * 60 not in text
    assert text.count("Rp1.000.000.000.000.000") == 4


def test_only_a_receipt_that_shows_ppn_disclaims_being_a_faktur_pajak():
    taxed = words(pages(receipt(included_tax=24_775, tax_rate=Decimal("0.11")))[0])
    assert "Total Rp250.000 Includes PPN 11% Rp24.775 Subtotal before PPN Rp225.225" in taxed
    assert "not a Faktur Pajak" in taxed
    assert "Terima kasih — Thank you" in taxed
    assert "Faktur Pajak" not in words(pages(receipt())[0])


@pytest.mark.parametrize("kind", ["invoice", "receipt"])
def test_a_sample_is_marked_as_a_test(kind):
    text = words(pages(sample_document(kind, letterhead(customer=None), tax_rate=Decimal("0.11")))[0])
    assert "Test mode" in text
    assert "Total Rp5.550.000 Includes PPN 11% Rp550.000" in text


def test_no_file_is_fetched(tmp_path):
    Image.new("RGB", (4, 4)).save(tmp_path / "private.png")
    pdf = markup_to_pdf(f'<img src="{(tmp_path / "private.png").as_uri()}">')
    assert not PdfReader(io.BytesIO(pdf)).pages[0].images


def test_threads_each_get_their_own_language():
    documents = [invoice(letterhead=letterhead(locale=locale)) for locale in ("en", "id") * 2]
    with ThreadPoolExecutor(4) as pool:
        texts = [words(rendered[0]) for rendered in pool.map(pages, documents)]
    assert ["Due on receipt" in text for text in texts] == [True, False] * 2


def test_importing_the_renderer_does_not_load_weasyprint():
    code = "import sys, plugipay.documents.rendering.pdf; sys.exit('weasyprint' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_layout_version_follows_its_files(tmp_path, settings):
    assert all(version.layout_files())
    settings.ASSETS_DIR = tmp_path
    stylesheet = tmp_path / "templates/documents/paper.css"
    stylesheet.parent.mkdir(parents=True)
    stylesheet.write_text("a")
    before = version.layout_version.__wrapped__()
    stylesheet.write_text("b")
    assert version.layout_version.__wrapped__() != before


def test_an_emoji_that_no_font_has_is_left_out(monkeypatch):
    monkeypatch.setattr("plugipay.documents.rendering.pdf.can_draw_emoji", lambda emoji: emoji == "→")
    (page,) = pages(invoice(lines=[line("Roti 🎉 <b> & → 👨‍👩‍👧 keju"), line("🥐")], memo="Makasih 🙏🏻"))
    assert "Roti <b> & → keju" in words(page)
    assert ":croissant:" in words(page)


def test_no_emoji_prints_as_a_box_with_the_fonts_that_are_here(caplog):
    # The last is not assigned, so that no font has it.
    (page,) = pages(invoice(lines=[line("Roti ★ 🎉 👍🏽 🇮🇩 1️⃣ ❤️ 🫨 \U0001faff")]))
    assert "Roti ★" in words(page)
    assert ".notdef" not in caplog.text
