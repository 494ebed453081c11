import re
from urllib.parse import unquote

import pytest

from dashboard.whatsapp import whatsapp_number

NUMBERS = {
    "6281234567890": [
        "081234567890",
        "0812-3456-7890",
        "+62 812 3456 7890",
        "6281234567890",
        "+62 (0) 812.3456.7890",
        "+62 0812 3456 7890",
        "0062 812 3456 7890",
        "\u202a+62 812‑3456‑7890\u202c",
        "WA: 0812 3456 7890 / 0857 1111 2222",
    ],
    "62215550123": ["+62 21 555 0123 ext. 4"],
    "6591234567": ["+65 9123 4567", "0065 9123 4567"],
    "442079460958": ["+44 (0)20 7946 0958"],
    "819012345678": ["+81 90-1234-5678"],
    None: [None, "", "-", "0812", "(415) 555-2671", "020 7946 0958", "819012345678", "+62 812"],
}


@pytest.mark.parametrize("number", NUMBERS)
def test_a_phone_number_is_normalised_or_left_out(number):
    assert {typed: whatsapp_number(typed) for typed in NUMBERS[number]} == dict.fromkeys(
        NUMBERS[number], number
    )


def test_whatsapp_speaks_the_customers_language(merchant, owner):
    customer = merchant.customer(name="Ani & Budi #1", phone="0812-3456-7890", locale="id")
    invoice = merchant.invoice(customerId=customer["id"])
    page = owner.get(f"/dashboard/invoices/{invoice['id']}").text
    message = unquote(re.search(r'"https://wa.me/6281234567890\?text=([^"&#]+)"', page)[1])
    assert f"Ani & Budi #1,\n\nBerikut faktur {invoice['number']} dari Toko Kopi Senja." in message
    assert "Rp5.000.000" in message
    assert message.endswith(invoice["hostedInvoiceUrl"])
    assert "wa.me" not in owner.get(f"/dashboard/invoices/{merchant.invoice('draft')['id']}").text


def test_reprints_are_the_same_as_the_apis(merchant, owner):
    receipt = merchant.receipt()
    files = {"document.html": "html", "58mm.escpos": "escpos?width=58", "80mm.escpos": "escpos?width=80"}
    for kind, pk in {"invoice": receipt["sourceId"], "receipt": receipt["id"]}.items():
        for name, ending in files.items():
            ours = owner.get(f"/dashboard/{kind}s/{pk}/{name}")
            assert ours.content == merchant.get(f"/{kind}s/{pk}/{kind}.{ending}").content
