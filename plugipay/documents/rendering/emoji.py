"""Emoji, for paper that cannot show them."""

import re
from collections.abc import Callable

from anyascii import anyascii

PICTURE = "[\u2190-\u2bff\u3030\u303d\u3297\u3299\U0001f000-\U0001faff]"
# Emoji style, skin tones, and the tags that spell a region's flag.
MODIFIERS = "[\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*"
FLAG = "[\U0001f1e6-\U0001f1ff]{2}"
KEYCAP = "[0-9#*]\ufe0f?\u20e3"
EMOJI = re.compile(f"{FLAG}|{KEYCAP}|{PICTURE}{MODIFIERS}(?:\u200d{PICTURE}{MODIFIERS})*")
# How `anyascii` writes a picture that has no likeness in letters.
NAME = re.compile(r":[\w+-]+:")


def without_emoji(text: str, *, keep: Callable[[str], bool] = lambda emoji: False) -> str:
    """A keycap or arrow becomes its plain likeness, and a picture goes. Pictures alone become their names."""

    def likeness(found: re.Match[str]) -> str:
        return found[0] if keep(found[0]) else NAME.sub("", anyascii(found[0]))

    rest = EMOJI.sub(likeness, text)
    if rest == text:
        return text
    return re.sub(r"(?<=\S) {2,}", " ", rest) if rest.strip() else anyascii(text)
