import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from payments.models import Attempt
from tests.support.files import image_bytes
from tests.support.paying import BANK, simulate

PRIVATE = {"metadata": {"margin": "private-note"}}


def keyless(merchant, method, path, body=None, **options):
    return merchant.request(method, f"/public/checkout{path}", body, headers={"Authorization": ""}, **options)


def new_session(merchant):
    body = {"amount": 250_000, "currency": "IDR", "customerId": merchant.customer()["id"], **PRIVATE}
    return merchant.post("/checkout-sessions", body).ok["id"]


def test_paying_without_a_key_reveals_only_what_the_page_does(merchant):
    session_id, invoice = new_session(merchant), merchant.invoice(**PRIVATE)
    path = f"/sessions/{session_id}"
    assert keyless(merchant, "GET", f"{path}/receipt").status == 404
    assert keyless(merchant, "POST", f"{path}/charge", {"method": "paypal"}).error["field"] == "method"

    first, again = (keyless(merchant, "POST", f"{path}/charge", {"method": "qris"}).ok for _ in range(2))
    assert first["payment"]["qrString"].startswith("PLUGIPAY-TEST")
    assert again == first
    assert keyless(merchant, "POST", f"{path}/buyer-claim").status == 409
    simulate(merchant, session_id)

    receipt = keyless(merchant, "GET", f"{path}/receipt").ok
    paths = (path, f"/receipts/{receipt['id']}", f"/invoices/{invoice['id']}")
    shown = [keyless(merchant, "GET", each).ok for each in paths]
    assert [each["status"] for each in shown] == ["completed", "paid", "open"]
    assert (receipt["total"], shown[2]["amountDue"]) == (250_000, 5_000_000)
    for private in ("private-note", "alice@", "cus_", merchant.workspace_id):
        assert private not in json.dumps([first, shown])
    for unknown in (f"/invoices/{merchant.invoice('draft')['id']}", "/receipts/rcpt_0", "/sessions/sess_0"):
        assert keyless(merchant, "GET", unknown).refusal == (404, "not_found")


def test_a_transfer_is_claimed_and_proved_in_either_order(merchant):
    merchant.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]})
    form = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("a.png", image_bytes())})
    claim, prove = ("buyer-claim", None, "application/json"), ("proof-image", form, MULTIPART_CONTENT)
    for steps in ((claim, prove), (prove, claim)):
        session_id = new_session(merchant)
        path = f"/sessions/{session_id}"
        payment = keyless(merchant, "POST", f"{path}/charge", {"method": "bank_transfer"}).ok["payment"]
        assert payment["bankAccounts"] == [BANK]
        link = {"proofUrl": "https://elsewhere.example/a.png"}
        assert keyless(merchant, "POST", f"{path}/buyer-claim", link).error["field"] == "proofUrl"
        for action, body, content_type in steps:
            answer = keyless(merchant, "POST", f"{path}/{action}", body, content_type=content_type)
            assert (answer.ok["status"], b"proofs/" in answer.content) == ("pending_review", False)
        assert Attempt.unscoped.get(session=session_id).proof.endswith(".png")
