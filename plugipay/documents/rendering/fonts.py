"""What the installed fonts can draw."""

import subprocess
from functools import cache

EMOJI_STYLE, JOINER = "\ufe0f", "\u200d"


@cache
def can_draw(character: str, *, in_colour: bool = False) -> bool:
    return any(first <= ord(character) <= last for first, last in _ranges(in_colour))


def can_draw_emoji(emoji: str) -> bool:
    """Text fonts have some single pictures, but only an emoji font joins several characters into one."""
    parts = emoji.replace(EMOJI_STYLE, "").replace(JOINER, "")
    return all(can_draw(part, in_colour=len(parts) > 1) for part in parts)


@cache
def _ranges(in_colour: bool) -> frozenset[tuple[int, int]]:
    """From Fontconfig, which is where Pango looks. Without its command, nothing is taken for granted."""
    command = ["fc-list", "--format", "%{charset} ", ":color=true" if in_colour else ":"]
    try:
        listed = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError):
        return frozenset()
    spans = (span.split("-") for span in set(listed.split()))
    return frozenset((int(span[0], 16), int(span[-1], 16)) for span in spans)
