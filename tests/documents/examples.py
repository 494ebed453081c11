"""Documents as plain values, for tests that need no database."""

import io
from datetime import UTC, datetime

from PIL import Image, ImageDraw

from plugipay.documents.data import InvoiceDocument, Letterhead, Line, Merchant, Party, ReceiptDocument
from plugipay.documents.images import store_image

# Already the next day in Jakarta.
MOMENT = datetime(2026, 5, 11, 18, 42, tzinfo=UTC)
URL = "https://pay.example.com/c/inv_01HXAAAAAAAAAAAAAAAAAAAAAA"
CUSTOMER = Party(
    name="PT Sinar Nusantara",
    email="keuangan@sinar.example",
    address="Jl. Asia Afrika 8\nBandung 40111",
    tax_id="09.876.543.2-109.000",
)


def merchant(**changes):
    details = {
        "name": "Toko Kopi Senja",
        "email": "halo@senja.example",
        "address": "Jl. Senopati 12\nJakarta 12190",
        "tax_id": "01.234.567.8-901.000",
    }
    return Merchant(**details | changes)


def letterhead(**changes):
    return Letterhead(**{"merchant": merchant(), "customer": CUSTOMER} | changes)


def line(description="Latte 16oz", quantity=2, unit_amount=125_000):
    return Line(
        description=description, quantity=quantity, unit_amount=unit_amount, amount=quantity * unit_amount
    )


def invoice(status="open", **changes):
    fields = _shared(changes) | {"number": "INV-2026-05-0042", "status": status, "created_at": MOMENT}
    fields["amount_due"] = 0 if status in ("paid", "void") else fields["total"]
    by_status = {
        "draft": {"issued_at": None, "public_url": None},
        "paid": {"paid_at": MOMENT, "amount_paid": fields["total"]},
        "void": {"voided_at": MOMENT},
        "past_due": {"due_at": MOMENT},
    }
    return InvoiceDocument(**fields | by_status.get(status, {}) | changes)


def receipt(**changes):
    fields = {"number": "PLGP-RCPT-2026-05-0007", "paid_at": MOMENT, "method": "bank_transfer"}
    return ReceiptDocument(**_shared(changes) | fields | changes)


def stored_logo():
    image = Image.new("RGBA", (1200, 1200))
    ImageDraw.Draw(image).ellipse((0, 0, 1199, 1199), fill="#a16207")
    output = io.BytesIO()
    image.save(output, "PNG")
    return store_image(output.getvalue())


def _shared(changes):
    lines = changes.get("lines", [line()])
    return {
        "id": "example",
        "is_test": False,
        "letterhead": letterhead(),
        "currency": "IDR",
        "lines": lines,
        "total": sum(row.amount for row in lines) - changes.get("discount", 0) + changes.get("added_tax", 0),
        "public_url": URL,
        "issued_at": MOMENT,
    }
