import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_sound, sign_in

pytestmark = pytest.mark.slow

FILE = """\
Faktur Agustus

No. Faktur;Pelanggan;Mata uang;Uraian;Harga;Biaya;Jatuh tempo
A-1;Café Senja;IDR;Desain logo;;Rp 1.500.000;17 Agustus 2027
A-1;;;Kartu nama;;250.000,-;
"""


def test_a_spreadsheet_is_corrected_previewed_and_imported(open_page, live_key):
    page = sign_in(open_page(), live_key.owner_email)
    page.goto("/dashboard/invoices")
    page.get_by_role("link", name="Import", exact=True).click()
    file = {"name": "agustus.csv", "mimeType": "text/csv", "buffer": FILE.encode("cp1252")}
    page.get_by_label("CSV or Excel file").set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_role("row", name="Row 4 E (Harga)")).to_contain_text("This cannot be empty.")

    page.get_by_label("Unit price").select_option("F")
    page.get_by_role("button", name="Check again").click()
    expect(page.locator(".facts")).to_contain_text("Rp1.750.000")
    expect(page.get_by_role("row", name="Desain logo")).to_contain_text("17 Aug 2027")
    assert_sound(page)

    page.get_by_role("button", name="Import now").click()
    page.get_by_role("link", name="View invoices").click()
    expect(page.get_by_role("row", name="Café Senja")).to_contain_text("Draft")
