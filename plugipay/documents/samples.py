"""Made-up documents for previewing a template."""

from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal

from django.utils.translation import gettext as _

from plugipay.core.links import public_url
from plugipay.core.money import tax_within
from plugipay.core.times import now
from plugipay.documents.data import Document, InvoiceDocument, Letterhead, Line, Party, ReceiptDocument
from plugipay.documents.rendering.language import reader_locale

SAMPLE_CUSTOMER = Party(
    name="PT Contoh Sejahtera", email="keuangan@example.com", address="Jl. Contoh No. 1\nJakarta 10110"
)


def sample_document(
    kind: Literal["invoice", "receipt"],
    letterhead: Letterhead,
    *,
    tax_rate: Decimal | None,
    is_test: bool = True,
) -> Document:
    with reader_locale(letterhead):
        lines = [
            Line(description=_("Brand identity design"), quantity=1, unit_amount=4_500_000, amount=4_500_000),
            Line(description=_("Consultation, per hour"), quantity=3, unit_amount=350_000, amount=1_050_000),
        ]
    total = sum(line.amount for line in lines)
    today = now()
    shared: dict[str, Any] = {
        "id": "sample",
        # A preview must never pass for the real thing.
        "number": "SAMPLE-0001",
        "is_test": is_test,
        "letterhead": letterhead.model_copy(update={"customer": letterhead.customer or SAMPLE_CUSTOMER}),
        "currency": "IDR",
        "lines": lines,
        "included_tax": tax_within(total, tax_rate) if tax_rate else 0,
        "tax_rate": tax_rate,
        "total": total,
        "public_url": public_url("/"),
        "issued_at": today,
    }
    if kind == "receipt":
        return ReceiptDocument(**shared, paid_at=today, method="qris")
    return InvoiceDocument(
        **shared, status="open", amount_due=total, created_at=today, due_at=today + timedelta(days=14)
    )
