from datetime import timedelta

import pytest
import time_machine
from django.core.files.storage import default_storage

from plugipay.core import times
from tests.support.files import pdf_text
from tests.support.worker import run_due_jobs


def stored_pdfs(invoice):
    return default_storage.listdir(f"pdf/{invoice['id'][-2:]}/{invoice['id']}")[1]


def test_the_signed_link_works_without_a_key_for_five_minutes(merchant, client):
    draft = merchant.invoice("draft")

    with time_machine.travel(signed_at := times.now(), tick=False):
        redirect = merchant.get(f"/invoices/{draft['id']}/pdf")

    link = redirect.headers["Location"]
    assert redirect.status == 302
    assert draft["number"] in pdf_text(client.get(link).content)
    assert client.get(link.replace("/downloads/", "/downloads/x")).status_code == 404
    with time_machine.travel(signed_at + timedelta(seconds=299), tick=False):
        assert client.get(link).status_code == 200
    with time_machine.travel(signed_at + timedelta(seconds=301), tick=False):
        expired = client.get(link, headers={"Accept-Language": "id"})
    assert expired.status_code == 410
    assert "<h1>Tautan ini sudah kedaluwarsa</h1>" in expired.text


def test_a_download_is_current_however_far_behind_the_worker_is(merchant):
    invoice = merchant.invoice()
    path = f"/invoices/{invoice['id']}"
    run_due_jobs("pdf")
    [while_open] = stored_pdfs(invoice)

    merchant.post(f"{path}/void")

    assert "void" in pdf_text(merchant.get(f"{path}/invoice.pdf").content).lower()
    run_due_jobs("pdf")
    [once_void] = stored_pdfs(invoice)
    assert once_void != while_open


def test_a_download_serves_what_the_worker_stored(merchant, monkeypatch):
    invoice = merchant.invoice()
    run_due_jobs("pdf")
    monkeypatch.delattr("plugipay.documents.pdf_store.render_pdf")

    assert invoice["number"] in pdf_text(merchant.get(f"/invoices/{invoice['id']}/invoice.pdf").content)


def test_issuing_freezes_both_parties_and_the_template_while_a_draft_follows_them(merchant):
    template = merchant.post(
        "/templates", {"kind": "invoice", "name": "T", "config": {"termsText": "Old terms"}}
    ).ok
    fields = {"customerId": merchant.customer()["id"], "templateId": template["id"]}
    issued, draft = merchant.invoice("open", **fields), merchant.invoice("draft", **fields)

    merchant.patch(f"/customers/{fields['customerId']}", {"name": "New customer"})
    merchant.patch("/checkout/settings", {"brandName": "New brand"})
    merchant.patch(f"/templates/{template['id']}", {"config": {"termsText": "New terms"}})

    frozen, current = (
        merchant.get(f"/invoices/{i['id']}/invoice.html").content.decode() for i in (issued, draft)
    )
    for old, new in (
        ("Alice Wijaya", "New customer"),
        ("Toko Kopi Senja", "New brand"),
        ("Old terms", "New terms"),
    ):
        assert (old in frozen, new in frozen, old in current, new in current) == (True, False, False, True)


def test_thermal_widths(merchant):
    path = f"/invoices/{merchant.invoice()['id']}/invoice.escpos"

    assert b"-" * 48 in merchant.get(path).content
    narrow = merchant.get(f"{path}?width=58").content
    assert (b"-" * 32 in narrow, b"-" * 33 in narrow) == (True, False)
    assert merchant.get(f"{path}?width=70").error["field"] == "width"


def test_the_hosted_page_shows_the_state_and_keeps_its_url_private(merchant, client):
    invoice = merchant.invoice("paid", customerId=merchant.customer(locale="id", name="<b>Budi</b>")["id"])

    page = client.get(invoice["hostedInvoiceUrl"])

    html = page.content.decode()
    assert all(part in html for part in ("Rp5.000.000", "Lunas", "&lt;b&gt;Budi", "/r/rcpt_", "/invoice.pdf"))
    for response in (page, client.get(f"{invoice['hostedInvoiceUrl']}/invoice.pdf")):
        assert response.status_code == 200
        assert response["Referrer-Policy"] == "no-referrer"
        assert "noindex" in response["X-Robots-Tag"]


@pytest.mark.parametrize("voided", [False, True])
def test_a_draft_has_no_hosted_page_even_once_void(merchant, client, voided):
    draft = merchant.invoice("draft")
    if voided:
        assert merchant.post(f"/invoices/{draft['id']}/void").data["hostedInvoiceUrl"] is None

    assert client.get(f"/c/{draft['id']}").status_code == 404
    assert client.get(f"/c/{draft['id']}/invoice.pdf").status_code == 404
