"""A merchant's accent colour, made legible whatever they picked."""

import re
from dataclasses import dataclass

from PIL import ImageColor

DEFAULT_ACCENT = "#0f766e"
WHITE = "#ffffff"
BLACK = "#000000"
# WCAG 2.2 AA, for text.
MINIMUM_CONTRAST = 4.5


@dataclass(frozen=True)
class Palette:
    fill: str
    text_on_fill: str
    # The accent as text or an outline on white.
    ink: str


def palette(accent_color: str | None) -> Palette:
    is_usable = accent_color is not None and re.fullmatch(r"#(?:[0-9a-fA-F]{3}){1,2}", accent_color)
    fill = ink = _scaled(accent_color if accent_color and is_usable else DEFAULT_ACCENT, 1)
    while contrast(ink, WHITE) < MINIMUM_CONTRAST:
        ink = _scaled(ink, 0.95)
    return Palette(fill=fill, text_on_fill=WHITE if ink == fill else BLACK, ink=ink)


def contrast(first: str, second: str) -> float:
    darker, lighter = sorted([_luminance(first), _luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(color: str) -> float:
    channels = (channel / 255 for channel in ImageColor.getrgb(color))
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _scaled(color: str, factor: float) -> str:
    return "#" + bytes(int(channel * factor) for channel in ImageColor.getrgb(color)).hex()
