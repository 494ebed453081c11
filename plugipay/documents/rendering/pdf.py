"""A document as an A4 PDF."""

import threading
from functools import cache
from typing import Any

from plugipay.documents.data import Document
from plugipay.documents.rendering.html import render_markup, stylesheet

# Pango's font map, which every rendering shares, is not thread-safe.
_lock = threading.Lock()


def render_pdf(document: Document) -> bytes:
    return markup_to_pdf(render_markup(document))


def markup_to_pdf(markup: str) -> bytes:
    with _lock:
        # Imported here because it is slow to load, and most processes never need it.
        from weasyprint import HTML, URLFetcher

        embedded_assets_only = URLFetcher(allowed_protocols={"data"})
        return HTML(string=markup, url_fetcher=embedded_assets_only).write_pdf(**_reused_options())


@cache
def _reused_options() -> dict[str, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    return {"font_config": fonts, "stylesheets": [CSS(string=stylesheet("paper.css"), font_config=fonts)]}
