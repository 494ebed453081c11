"""A document as an A4 PDF."""

import re
import threading
from functools import cache
from html import escape, unescape
from typing import Any

from plugipay.documents.data import Document
from plugipay.documents.rendering.emoji import EMOJI, without_emoji
from plugipay.documents.rendering.fonts import can_draw_emoji
from plugipay.documents.rendering.html import render_markup, stylesheet

# Pango's font map, which every rendering shares, is not thread-safe.
_lock = threading.Lock()


def render_pdf(document: Document) -> bytes:
    return markup_to_pdf(_drawable(render_markup(document)))


def markup_to_pdf(markup: str) -> bytes:
    with _lock:
        # Imported here because it is slow to load, and most processes never need it.
        from weasyprint import HTML, URLFetcher

        embedded_assets_only = URLFetcher(allowed_protocols={"data"})
        return HTML(string=markup, url_fetcher=embedded_assets_only).write_pdf(**_reused_options())


def _drawable(markup: str) -> str:
    """An emoji that no font has would print as a striped box."""

    def redrawn(text: re.Match[str]) -> str:
        return escape(without_emoji(unescape(text[0]), keep=can_draw_emoji))

    return re.sub(r"(?<=>)[^<]+", redrawn, markup) if EMOJI.search(markup) else markup


@cache
def _reused_options() -> dict[str, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    return {"font_config": fonts, "stylesheets": [CSS(string=stylesheet("paper.css"), font_config=fonts)]}
