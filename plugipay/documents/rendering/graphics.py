"""The logo and QR code, in forms that need no further request."""

import base64
import io
import logging
from functools import lru_cache

import segno
from django.utils.safestring import SafeString, mark_safe
from PIL import Image

from plugipay.documents.images import read_image

logger = logging.getLogger(__name__)

# Three times the largest size that it prints at.
LOGO_PIXELS = (540, 168)
QRIS_PIXELS = (720, 720)


def logo_data_uri(name: str | None, pixels: tuple[int, int] = LOGO_PIXELS) -> str | None:
    try:
        return _small_logo(name, pixels) if name else None
    except FileNotFoundError:
        logger.warning("The image %s is missing from storage; printing without it.", name)
        return None


@lru_cache(maxsize=64)
def _small_logo(name: str, pixels: tuple[int, int]) -> str:
    with Image.open(io.BytesIO(read_image(name))) as original:
        logo = original.convert("RGBA")
    logo.thumbnail(pixels, Image.Resampling.LANCZOS)
    # An opaque PNG goes into a PDF as it is; a transparent one is encoded again each time.
    on_paper = Image.new("RGB", logo.size, "white")
    on_paper.paste(logo, mask=logo)
    output = io.BytesIO()
    on_paper.save(output, "PNG")
    return "data:image/png;base64," + base64.b64encode(output.getvalue()).decode()


def qr_svg(url: str) -> SafeString:
    # Any mask is valid, and scoring all eight is most of the work.
    code = segno.make_qr(url, error="m", mask=2)
    return mark_safe(code.svg_inline(border=0, omitsize=True, svgclass="qr", lineclass=None))
