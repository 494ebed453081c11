import re

import pytest

from plugipay.documents.data import Party
from plugipay.documents.rendering.escpos import render_escpos
from tests.documents.examples import URL, invoice, letterhead, line, merchant, receipt

OUR_COMMANDS = re.compile(rb"\x1b@|\x1b[Ead].|\x1d[!V].", re.DOTALL)
CONTROL_BYTES = re.compile(rb"[^\n -~]")


def printed(document, width=58, columns=None):
    return OUR_COMMANDS.sub(b"", render_escpos(document, width, columns)).decode("ascii").splitlines()


@pytest.mark.parametrize("locale", ["en", "id"])
@pytest.mark.parametrize(("width", "columns"), [(58, 32), (80, 48)])
def test_amounts_end_at_the_right_edge(width, columns, locale):
    lines = [line(), line("Z" * 100, 1, 10**15 - 250_000)]
    rows = printed(receipt(lines=lines, letterhead=letterhead(locale=locale)), width)
    assert max(map(len, rows)) == columns
    assert "  2 x Rp125.000" + "Rp250.000".rjust(columns - 15) in rows
    assert "Total" + "Rp1.000.000.000.000.000".rjust(columns - 5) in rows
    assert "".join(rows).count("Z") == 100


def test_typographic_characters_fold():
    rows = printed(receipt(lines=[line("“Café” — ½ kg…", 1, 4990)], currency="EUR"))
    assert '"Cafe" - 1/2 kg...' in rows
    assert "Total" + "EUR 49.90".rjust(27) in rows


def test_no_text_becomes_a_command():
    def document(text):
        heading = letterhead(
            merchant=merchant(name=text, address=text, tagline=text, phone=text, tax_id=text),
            customer=Party(name=text, tax_id=text),
            **dict.fromkeys(["tax_label", "footer_text", "thank_you_text", "cashier_label"], text),
        )
        return receipt(letterhead=heading, lines=[line(text)], included_tax=1, payment_reference=text)

    # The pictures of control characters are here because folding could turn them into the real ones.
    every_byte = "".join(map(chr, [*range(256), *range(0x2400, 0x2427)]))
    hostile = render_escpos(document(f"\x1bp\x00\x19\x1dV\x00{every_byte}"), 80)
    assert CONTROL_BYTES.findall(hostile) == CONTROL_BYTES.findall(render_escpos(document("plain"), 80))


def test_only_a_payable_invoice_prints_its_qr_code():
    stored = b"\x1d(k" + bytes([len(URL) + 3, 0]) + b"1P0" + URL.encode()
    assert stored in render_escpos(invoice(), 58)
    assert stored not in render_escpos(invoice("paid"), 58)


def test_void_and_test_are_marked():
    rows = [" ".join(row.split()) for row in printed(receipt(is_void=True, is_test=True))]
    assert "RECEIPT VOID" in rows
    assert "*** TEST MODE ***" in rows


@pytest.mark.parametrize(("width", "columns"), [(58, 32), (80, 42), (80, 48)])
def test_the_link_is_also_printed_as_text(width, columns):
    after_the_code = render_escpos(invoice(), width, columns).partition(b"1Q0")[2]
    assert f"\n{URL[:columns]}\n{URL[columns:]}\n".encode() in after_the_code


def test_emoji_are_left_out_unless_they_are_all_there_is():
    rows = printed(receipt(lines=[line("Kopi ☕ susu 👍🏽 👨‍👩‍👧 → 1️⃣ 🇮🇩 10:30:00"), line("🥐")]))
    assert {"Kopi susu > 1 ID 10:30:00", ":croissant:"} <= set(rows)
