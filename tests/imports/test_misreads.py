"""Files that look sound, and would give a wrong invoice or customer if taken at their word."""

import pytest

from tests.imports.files import planned
from tests.imports.test_reading import drafts, obstacles


@pytest.fixture
def tenant(merchant):
    return merchant.tenant


def with_column(header, value):
    return f"ref;nama;uraian;harga;{header}\nA;Budi;Logo;100.000;{value}".encode()


def test_a_header_that_resembles_a_field_is_asked_about(tenant):
    for header, field in [
        ("Qty (pcs)", "quantity"),
        ("Vol.", "quantity"),
        ("PPN 11%", "tax"),
        ("Tgl. J. Tempo", "due_date"),
        ("Curr", "currency"),
    ]:
        assert list(planned(tenant, with_column(header, 5)).questions) == [f"columns.{field}"]
        assert planned(tenant, with_column(header, 5), columns={field: None}).is_sound
    for header in ("Tax ID", "No. Faktur Pajak", "Amount due", "Satuan"):
        assert planned(tenant, with_column(header, 5)).is_sound, header


def test_a_discount_is_not_dropped(tenant):
    for typed in ("10.000", "5%"):
        assert "Take “Diskon” off" in obstacles(planned(tenant, with_column("Diskon", typed)))
    for typed in ("", "-", "0,00"):
        assert planned(tenant, with_column("Diskon", typed)).is_sound


def test_a_tax_rate_is_not_taken_for_rupiah(tenant):
    for typed in ("11", "12,00"):
        assert "looks like a rate" in obstacles(planned(tenant, with_column("PPN", typed)))
    for typed, tax in [("Rp11", 11), ("11.000", 11_000)]:
        assert drafts(planned(tenant, with_column("PPN", typed)))[0].tax == tax
