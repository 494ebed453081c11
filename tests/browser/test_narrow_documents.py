import pytest

from plugipay.documents.data import BankAccount, TransferDetails
from plugipay.documents.rendering.html import render_html
from tests.documents.examples import invoice

pytestmark = pytest.mark.slow


def test_each_total_stays_beside_its_label_under_transfer_details(browser):
    account = BankAccount(bank_name="BCA", account_number="1234567890", account_holder="Toko Kopi Senja")
    with browser.new_page(viewport={"width": 360, "height": 740}) as page:
        page.set_content(render_html(invoice(discount=5_000, transfer=TransferDetails(accounts=[account]))))
        tops = [cell.bounding_box()["y"] for cell in page.locator(".totals td").all()]
        transfer = page.locator(".transfer").bounding_box()["y"]

    assert len(tops) == 6
    assert tops[::2] == tops[1::2]
    assert transfer > max(tops)
