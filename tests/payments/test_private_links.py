"""Ids travel in reports and the ledger. Once a link is private, none of them opens anything."""

import re
from urllib.parse import urlsplit

import pytest
from django.test import Client

from payments.models import Refund
from payments.selectors import refund_document
from tests.support.files import pdf_text
from tests.support.hosted import HostedPage
from tests.support.paying import simulate, start_paying, sweep_later

PUBLIC = (
    "/c/{id}",
    "/c/{id}/invoice.pdf",
    "/c/{id}/status",
    "/c/{id}/pay",
    "/r/{id}",
    "/refund/{id}.pdf",
    "/v1/public/checkout/invoices/{id}",
    "/v1/public/checkout/sessions/{id}",
    "/v1/public/checkout/sessions/{id}/receipt",
    "/v1/public/checkout/receipts/{id}",
)


def opened_by(*ids):
    paths = [path.format(id=each) for each in ids for path in PUBLIC]
    return [path for path in paths if Client().get(path).status_code != 404]


def ids_in_the_ledger(merchant):
    ledger = merchant.with_key(scopes=["plugipay:report:read"]).get("/reports/ledger.csv").content.decode()
    return set(re.findall(r"[a-z]+_[0-9A-Z]{26}", ledger))


def page_id(url):
    return url.rpartition("/")[2]


def replace_link(merchant, invoice):
    return merchant.post(f"/invoices/{invoice['id']}/replace-link").ok["hostedInvoiceUrl"]


def refund(merchant, charge_id):
    made = merchant.post("/refunds", {"chargeId": charge_id, "amount": 1000}).ok
    return Refund.find(merchant.tenant, made["id"])


def test_after_replacing_a_link_only_the_newest_opens_and_pays(merchant):
    invoice = merchant.invoice()
    assert f"/c/{invoice['id']}" in opened_by(*ids_in_the_ledger(merchant))

    first, second = replace_link(merchant, invoice), replace_link(merchant, invoice)
    assert opened_by(*ids_in_the_ledger(merchant), page_id(first)) == []
    assert merchant.get(f"/invoices/{invoice['id']}").ok["hostedInvoiceUrl"] == second
    events = merchant.get("/events?type=plugipay.invoice.updated.v1").ok
    assert {event["data"]["object"]["hostedInvoiceUrl"] for event in events} == {first, second}

    page = HostedPage({**invoice, "id": page_id(second)})
    assert invoice["id"] not in page.html()
    assert invoice["number"] in pdf_text(page.get("/invoice.pdf").content)
    assert page.choose("qris").url == page.path
    page.simulate("paid")
    assert merchant.get(f"/invoices/{invoice['id']}").ok["status"] == "paid"


def test_what_the_old_link_led_to_does_not_reveal_the_new_one(merchant):
    invoice = merchant.invoice()
    earlier = start_paying(merchant, invoice)
    link = replace_link(merchant, invoice)
    assert opened_by(earlier.session_id) == []
    answer = Client().get(f"/pay/{earlier.id}/return")
    assert "has a new link" in answer.text
    assert page_id(link) not in answer.text

    later = start_paying(merchant, invoice, "card")
    assert Client().get(f"/pay/{later.id}/return").url == link


def test_a_signed_pdf_link_ends_with_the_link_that_it_printed(merchant):
    invoice = merchant.invoice()
    path = f"/invoices/{invoice['id']}/pdf"
    signed = [merchant.get(path).headers["Location"]]
    for _ in range(2):
        replace_link(merchant, invoice)
        signed.append(merchant.get(path).headers["Location"])
    assert [Client().get(link).status_code for link in signed] == [410, 410, 200]


def test_an_invoices_private_link_opens_its_newest_session_in_the_public_api(merchant):
    invoice = merchant.invoice()
    earlier, link = replace_link(merchant, invoice), replace_link(merchant, invoice)
    path = f"/v1/public/checkout/sessions/{page_id(link)}"
    assert Client().get(path).status_code == 404

    expired = start_paying(merchant, invoice).session_id
    sweep_later(days=40)
    session_id = start_paying(merchant, invoice).session_id
    assert Client().get(path).json()["data"]["id"] == session_id != expired
    simulate(merchant, session_id)
    assert Client().get(f"{path}/receipt").json()["data"]["invoiceNumber"] == invoice["number"]
    assert opened_by(page_id(earlier), session_id) == []


def test_a_payment_under_way_still_counts(merchant):
    invoice = merchant.invoice()
    attempt = start_paying(merchant, invoice)
    replace_link(merchant, invoice)
    simulate(merchant, attempt.session_id)
    assert merchant.get(f"/invoices/{invoice['id']}").ok["status"] == "paid"


def test_a_draft_has_no_link_to_replace(merchant):
    answer = merchant.post(f"/invoices/{merchant.invoice('draft')['id']}/replace-link")
    assert answer.refusal == (409, "conflict")


@pytest.mark.parametrize("private", [False, True])
def test_the_setting_closes_every_new_invoice_payment_link_and_refund(merchant, private):
    merchant.patch("/checkout/settings", {"privateLinks": private})
    draft = merchant.invoice("draft")
    invoices = [merchant.invoice(), merchant.post(f"/invoices/{draft['id']}/finalize").ok]
    paid_through = start_paying(merchant, invoices[0]).session_id
    session = merchant.post("/checkout-sessions", {"amount": 50_000, "currency": "IDR"}).ok
    assert Client().get(session["hostedUrl"]).status_code == 200
    assert HostedPage({"id": page_id(session["hostedUrl"])}).choose("qris").url in session["hostedUrl"]
    refunds = []
    for session_id in (paid_through, session["id"]):
        simulate(merchant, session_id)
        refunds.append(refund(merchant, session_id))

    ids = ids_in_the_ledger(merchant)
    assert ids >= {session["id"], invoices[0]["id"], invoices[1]["id"]}
    assert bool(opened_by(*ids, paid_through, *(each.id for each in refunds))) is not private
    links = [each["hostedInvoiceUrl"] for each in invoices] + [refund_document(r).public_url for r in refunds]
    assert [Client().get(link).status_code for link in links] == [200] * 4


def test_a_refund_opens_only_behind_its_own_link(merchant):
    invoice, other = merchant.invoice(), merchant.invoice()
    session_id = start_paying(merchant, invoice).session_id
    simulate(merchant, session_id)
    made = refund(merchant, session_id)
    replace_link(merchant, invoice)
    assert Client().get(f"{replace_link(merchant, other)}/refunds/{made.id}.pdf").status_code == 404


def test_the_customers_own_page_has_the_new_link(merchant):
    invoice = merchant.invoice()
    path = urlsplit(replace_link(merchant, invoice)).path
    portal = merchant.post("/portal-sessions", {"customerId": invoice["customerId"]}).ok["url"]
    for page in (portal, f"{portal}/invoices"):
        assert f'href="{path}"' in Client().get(page).text
