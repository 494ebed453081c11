import pytest

from plugipay.documents.rendering.email import render_email
from tests.documents.examples import URL, invoice, letterhead, merchant, receipt


@pytest.mark.parametrize(
    ("document", "subject", "button"),
    [
        (invoice(), "Invoice INV-2026-05-0042", "View and pay invoice"),
        (invoice("past_due"), "Past due: invoice INV-2026-05-0042", "View and pay invoice"),
        (invoice("uncollectible"), "Unpaid: invoice INV-2026-05-0042", "View and pay invoice"),
        (invoice("paid"), "Paid: invoice INV-2026-05-0042", "View invoice"),
        (receipt(), "Receipt PLGP-RCPT-2026-05-0007", "View receipt"),
    ],
)
def test_each_state_has_its_subject_and_one_button(document, subject, button):
    email = render_email(document)
    assert email.subject == f"{subject} from Toko Kopi Senja"
    assert f"{button}:\n{URL}\n" in email.text
    assert email.html.count("<a ") == email.html.count(f'href="{URL}"') == 1
    assert "Rp250.000" in email.text
    assert "Rp250.000" in email.html


def test_a_test_email_is_marked_in_the_readers_language():
    email = render_email(receipt(is_test=True, letterhead=letterhead(locale="id")))
    assert email.subject == "[Uji coba] Kuitansi PLGP-RCPT-2026-05-0007 dari Toko Kopi Senja"
    for part in (email.text, email.html):
        assert "Mode uji" in part
        assert "12 Mei 2026, 01.42 WIB" in part


def test_names_stay_text():
    seller = merchant(name="A&B <i> 100%s\r\nBcc: x@example.com", email="o'neil@example.com")
    email = render_email(invoice(letterhead=letterhead(merchant=seller), memo="<i>"))
    assert email.subject == "Invoice INV-2026-05-0042 from A&B <i> 100%s Bcc: x@example.com"
    assert "A&B <i>" in email.text
    assert "o'neil@example.com" in email.text
    assert "<i>" not in email.html


@pytest.mark.parametrize(
    ("address", "shown"), [("https://pay.example.com", True), ("http://localhost", False)]
)
def test_the_logo_shows_only_where_a_mail_client_can_fetch_it(settings, address, shown):
    settings.PUBLIC_URL = address
    email = render_email(invoice(letterhead=letterhead(merchant=merchant(logo="logo.png"))))
    assert (f'src="{address}/api/v1/files/logo.png"' in email.html) == shown
