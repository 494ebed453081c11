"""Lines of text for an ESC/POS printer. All text passes through `printable`, so none can be a command."""

import re
import textwrap
import unicodedata

from anyascii import anyascii

from plugipay.documents.rendering.emoji import without_emoji

RESET = b"\x1b@"
BOLD_ON, BOLD_OFF = b"\x1bE\x01", b"\x1bE\x00"
TALL_ON, TALL_OFF = b"\x1d!\x01", b"\x1d!\x00"
ALIGN_CENTER, ALIGN_LEFT = b"\x1ba\x01", b"\x1ba\x00"
FEED_AND_CUT = b"\x1bd\x05\x1dV\x01"
QR_MODEL_2, QR_DOT_SIZE_5, QR_CORRECTION_M, QR_STORE, QR_PRINT = b"A2\x00", b"C\x05", b"E1", b"P0", b"Q0"


def printable(text: str) -> str:
    """Fold to ASCII, which every code page shares, and drop each control character but the line break."""
    folded = anyascii("\n".join(without_emoji(unicodedata.normalize("NFC", text)).splitlines()))
    return re.sub(r"[^\n -~]", "", folded.replace("\t", " "))


class ThermalPaper:
    def __init__(self, columns: int) -> None:
        self.columns = columns
        self._output = bytearray(RESET)

    def text(self, text: str | None, *, bold: bool = False) -> None:
        self._print(self._wrap(text or ""), bold=bold)

    def centered(self, text: str | None, *, bold: bool = False, tall: bool = False) -> None:
        lines = [line.center(self.columns).rstrip() for line in self._wrap(text or "")]
        self._print(lines, bold=bold, tall=tall)

    def pair(self, label: str, value: str, *, bold: bool = False) -> None:
        """The value ends at the right edge: beside the label if it fits, else below."""
        labels, values = self._wrap(label) or [""], self._wrap(value)
        if len(values) == 1 and len(labels[-1]) + len(values[0]) < self.columns:
            labels[-1] += values.pop().rjust(self.columns - len(labels[-1]))
        self._print(labels + [line.rjust(self.columns) for line in values], bold=bold)

    def rule(self) -> None:
        self._print(["-" * self.columns])

    def space(self) -> None:
        self._print([""])

    def qr_code(self, url: str) -> None:
        self._output += ALIGN_CENTER
        content = printable(url).encode("ascii")
        for function in (QR_MODEL_2, QR_DOT_SIZE_5, QR_CORRECTION_M, QR_STORE + content, QR_PRINT):
            self._output += b"\x1d(k" + (len(function) + 1).to_bytes(2, "little") + b"1" + function
        self._output += b"\n" + ALIGN_LEFT

    def link(self, url: str) -> None:
        """In full lines with no spaces added, so that it can be typed as it stands."""
        text = printable(url)
        self._print([text[start : start + self.columns] for start in range(0, len(text), self.columns)])

    def cut(self) -> bytes:
        return bytes(self._output + FEED_AND_CUT)

    def _wrap(self, text: str) -> list[str]:
        return [
            line
            for paragraph in printable(text).split("\n")
            for line in textwrap.wrap(paragraph, self.columns, break_on_hyphens=False)
        ]

    def _print(self, lines: list[str], *, bold: bool = False, tall: bool = False) -> None:
        content = "".join(f"{line}\n" for line in lines).encode("ascii")
        if content and bold:
            content = BOLD_ON + content + BOLD_OFF
        if content and tall:
            content = TALL_ON + content + TALL_OFF
        self._output += content
