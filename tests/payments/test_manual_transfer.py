import io
import re

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from pypdf import PdfReader

from payments.models import Attempt
from payments.proofs import MAX_PROOF_BYTES, proof_response
from payments.services.review import reject_transfer
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.files import image_bytes, pdf_text, upload
from tests.support.hosted import HostedPage
from tests.support.merchant import LINE, Merchant
from tests.support.paying import BANK

PDF = b"%PDF-1.4\n%%EOF"


@pytest.fixture
def shop(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    shop = Merchant.create(mode="live")
    assert shop.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]}).ok
    return shop


def stored_proofs():
    return default_storage.listdir("proofs")[1] if default_storage.exists("proofs") else []


def test_a_claim_tells_the_merchant_once_and_its_proof_stays_private(
    shop, django_capture_on_commit_callbacks
):
    page = HostedPage(shop.invoice())
    assert ('data-copy="1234567890"' in page.html(), "http-equiv" in page.html()) == (True, False)

    with django_capture_on_commit_callbacks(execute=True):
        for proof in (None, image_bytes("JPEG"), PDF.ljust(MAX_PROOF_BYTES), None):
            assert page.claim(proof).status_code == 303

    attempt, [name] = Attempt.unscoped.get(), stored_proofs()
    assert (attempt.status, attempt.proof) == ("claimed", f"proofs/{name}")
    assert re.fullmatch(r"[0-9a-f]{48}\.pdf", name)
    response = proof_response(attempt)
    assert (response.content.strip(), response["Content-Disposition"][:10]) == (PDF, "attachment")
    assert page.client.get(f"/v1/files/{name}").status_code == 404
    assert ("being checked" in page.html(), name in page.html()) == (True, False)
    assert ("http-equiv" in page.html(), "http-equiv" in page.html("?step=proof")) == (True, False)
    mail = Message.unscoped.get(source_type="transfer")
    assert (mail.to, mail.subject) == (shop.owner.email, "Alice Wijaya says they have paid Rp5.000.000")
    assert f"{reverse('dashboard:review')}\n" in mail.text


def test_a_bad_claim_is_refused_with_its_cause_and_leaves_nothing(shop):
    page = HostedPage(shop.invoice())
    for proof, fields, status, cause in (
        (PDF.ljust(MAX_PROOF_BYTES + 1), {}, 413, "larger than 4 MB"),
        (bytes(2 * MAX_PROOF_BYTES), {}, 413, "larger than 4 MB"),
        (b"<svg/>", {}, 400, "not a readable"),
        (b"", {}, 400, "not a readable"),
        (b"%PDF-1.4 cut off", {}, 400, "incomplete"),
        (PDF, {"amount": 1}, 409, "has changed"),
        (PDF, {"amount": 10**30}, 409, "has changed"),
        (PDF, {"amount": "many"}, 400, "did not arrive whole"),
        (PDF, {"method": "card"}, 400, "not available"),
    ):
        response = page.claim(proof, **fields)
        html = response.content.decode()
        assert (response.status_code, "I have paid" in html) == (status, True)
        assert cause in re.search(r'role="alert">([^<]+)', html)[1]
    assert (stored_proofs(), Attempt.unscoped.count()) == ([], 0)


def test_a_rejection_reaches_the_customer_in_their_language_and_they_may_claim_again(shop):
    page = HostedPage(shop.invoice(customerId=shop.customer(locale="id")["id"]))
    page.claim()

    reject_transfer(shop.tenant, Attempt.unscoped.get().id, note="<i>Kurang</i> 500", actor=SYSTEM)

    mail = Message.unscoped.get(source_type="transfer", to="alice@buyer.example")
    for html in (mail.html, page.html()):
        assert all(part in html for part in ("&lt;i&gt;Kurang", "tidak dapat mengonfirmasi", page.path))
    page.claim()
    assert "Kurang" not in page.html()
    assert sorted(Attempt.unscoped.values_list("status", flat=True)) == ["claimed", "failed"]


def test_a_payable_invoice_prints_todays_accounts_and_stays_one_page(shop):
    accounts = [BANK, {**BANK, "bankName": "Mandiri"}, {**BANK, "bankName": "Dollar Bank", "currency": "USD"}]
    qris = upload(shop, image_bytes(size=(500, 700))).ok["url"]
    invoice = shop.invoice(lines=[{**LINE, "unitAmount": 1000}] * 8)
    manual = {"bankAccounts": accounts, "staticQrImageUrl": qris, "instructions": "Kirim sebelum jam 3"}
    assert shop.request("PUT", "/adapters/manual", manual).ok
    path, page = f"/invoices/{invoice['id']}", HostedPage(invoice)

    pdf = shop.get(f"{path}/invoice.pdf").content

    [sheet] = PdfReader(io.BytesIO(pdf)).pages
    assert all(part in pdf_text(pdf) for part in ("BCA 1234567890", "Mandiri", "Kirim sebelum jam 3"))
    assert ("Dollar Bank" in pdf_text(pdf), len(sheet.images)) == (False, 1)
    page.choose("qris:")
    assert qris in page.html()
    shop.post(f"{path}/pay")
    assert b"1234567890" not in shop.get(f"{path}/invoice.html").content
