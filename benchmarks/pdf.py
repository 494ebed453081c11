"""Rendering an invoice in a warm process, beside a plain WeasyPrint call on the same HTML and CSS."""

import os
import tempfile
from decimal import Decimal

import django

from benchmarks.report import print_table, verdict
from benchmarks.timing import interleave


def run(*, quick: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="plugipay.settings", PLUGIPAY_DATA_DIR=folder)
        django.setup()
        _compare(20 if quick else 100)


def _compare(rounds: int) -> None:
    from weasyprint import CSS, HTML

    from plugipay.documents.data import Letterhead, Merchant
    from plugipay.documents.rendering.html import render_markup, stylesheet
    from plugipay.documents.rendering.pdf import render_pdf
    from plugipay.documents.samples import sample_document

    letterhead = Letterhead(merchant=Merchant(name="Kopi Senja", address="Jl. Braga No. 45\nBandung"))
    sample = sample_document("invoice", letterhead, tax_rate=Decimal("0.11"))
    document = sample.model_copy(update={"public_url": f"https://pay.example.com/c/inv_{'0' * 26}"})
    markup, css = render_markup(document), stylesheet("paper.css")
    work = {
        "ours": lambda: render_pdf(document),
        "plain": lambda: HTML(string=markup).write_pdf(stylesheets=[CSS(string=css)]),
    }
    ours, plain = interleave(work, rounds).values()
    row = ("Render a PDF in a warm worker", ours, plain, verdict(ours.median_ms / plain.median_ms, 0.75))
    print_table("PDF", ["Work", "Median / p99, ms", "Plain WeasyPrint", "Target"], [row])
