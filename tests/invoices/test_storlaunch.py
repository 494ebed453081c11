import csv
from datetime import timedelta
from io import StringIO

import time_machine

from invoices.services.past_due import mark_past_due
from invoices.storlaunch import STORLAUNCH_EVENT_TYPES, storlaunch_events
from plugipay.core import times
from plugipay.webhooks.models import Event
from tests.support.subscribing import in_trial

LINES = [{"description": "Kopi Gayo", "quantity": 2, "unitAmount": 125_000}]


def exported(merchant, query=""):
    return list(csv.reader(StringIO(merchant.get(f"/payment/invoices/export.csv?{query}").content.decode())))


def test_an_invoice_reads_in_storlaunchs_shape(ppn_merchant, settings):
    ours = ppn_merchant.invoice("paid", lines=LINES, dueAt="2099-01-01", **in_trial(ppn_merchant))
    same = "id accountId customerId subscriptionId number issuedAt dueAt paidAt voidedAt createdAt updatedAt"

    assert ppn_merchant.get(f"/payment/invoices/{ours['id']}").ok == {
        **{name: ours[name] for name in same.split()},
        "status": "paid",
        "amount": 250_000,
        "amountPaid": 250_000,
        "amountCredited": 0,
        "amountDue": 0,
        "currency": "IDR",
        "subtotal": 225_225,
        "taxAmount": 24_775,
        "lineItems": [{**LINES[0], "amount": 250_000}],
        "hostedUrl": ours["hostedInvoiceUrl"],
        "pdfUrl": f"{settings.PUBLIC_URL}/api/v1/payment/invoices/{ours['id']}/pdf",
        "metadata": {},
    }
    assert ours["number"].encode() in ppn_merchant.get(f"/payment/invoices/{ours['id']}/html").content


def test_subtotal_and_tax_add_up_to_the_amount(ppn_merchant, django_assert_num_queries):
    cases = [
        ("draft", {}, (225_225, 24_775)),
        ("draft", {"taxExempt": True}, (250_000, 0)),
        ("open", {"tax": 22_000, "discount": 50_000}, (200_000, 22_000)),
        ("void", {"currency": "USD"}, (250_000, 0)),
    ]
    for status, fields, _ in cases:
        ppn_merchant.invoice(status, lines=LINES, **fields)

    with django_assert_num_queries(3):
        listed = ppn_merchant.get("/payment/invoices?order=asc").ok

    assert [(row["subtotal"], row["taxAmount"]) for row in listed] == [expected for *_, expected in cases]
    assert all(row["amount"] == row["subtotal"] + row["taxAmount"] for row in listed)
    assert (listed[0]["issuedAt"], listed[0]["hostedUrl"]) == (listed[0]["createdAt"], None)


def test_the_list_and_the_export_take_the_same_filters(merchant, monkeypatch):
    monkeypatch.setattr("plugipay.spreadsheets.keyset.BATCH_SIZE", 2)
    with time_machine.travel(times.now() - timedelta(days=9)):
        late = merchant.invoice(dueAt=times.iso(times.now() + timedelta(days=1)))
    mark_past_due(late["id"])
    assert merchant.get(f"/invoices/{late['id']}").ok["status"] == "past_due"
    draft, due, paid = (merchant.invoice(each, **in_trial(merchant)) for each in ("draft", "open", "paid"))
    cases = {
        "": [paid, due, draft, late],
        "status=open": [due, late],
        "status=draft,paid": [paid, draft],
        "status=uncollectible": [],
        f"customerId={due['customerId']}": [due],
        f"subscriptionId={paid['subscriptionId']}": [paid],
        f"createdAfter={draft['createdAt']}": [paid, due, draft],
        f"createdBefore={late['createdAt']}": [late],
    }

    for query, invoices in cases.items():
        expected = [[each["id"], each["status"]] for each in invoices]
        assert [
            [row["id"], row["status"]] for row in merchant.get(f"/payment/invoices?{query}").ok
        ] == expected
        assert [[row[0], row[2]] for row in exported(merchant, query)[1:]] == expected
    for path in ("/payment/invoices", "/payment/invoices/export.csv"):
        assert merchant.get(f"{path}?status=past_due").error["field"] == "status"
        assert merchant.get(f"{path}?createdAfter=soon").error["field"] == "createdAfter"


def test_the_export_has_exactly_its_columns(merchant):
    customer = merchant.customer(email="=1+1@buyer.example")["id"]
    paid = merchant.invoice("paid", customerId=customer, currency="USD", lines=LINES)
    draft = merchant.invoice("draft", customerId=customer, lines=LINES)
    merchant.patch(f"/customers/{customer}", {"email": "new@buyer.example"})

    assert [",".join(row) for row in exported(merchant, "limit=1")] == [
        "id,number,status,customerEmail,amount,currency,issuedAt,paidAt",
        "{id},{number},draft,new@buyer.example,250000,IDR,{createdAt},".format(**draft),
        "{id},{number},paid,'=1+1@buyer.example,250000,USD,{issuedAt},{paidAt}".format(**paid),
    ]


def test_the_billing_route_issues_once(merchant):
    body = merchant.invoice_body()
    first, repeat = (merchant.post("/billing/plugipay-invoice", body, key="once") for _ in range(2))

    assert (first.status, first.data["status"], repeat.data) == (201, "open", first.data)
    assert merchant.balances()["receivable"] == first.data["amount"] == 5_000_000


def test_events_carry_the_invoice_as_it_then_was(ppn_merchant, django_assert_max_num_queries):
    def now(invoice):
        return ppn_merchant.get(f"/payment/invoices/{invoice['id']}").ok

    invoice, scrapped = ppn_merchant.invoice("draft"), ppn_merchant.invoice("draft")
    issued = now(ppn_merchant.post(f"/invoices/{invoice['id']}/finalize").ok)
    ppn_merchant.patch(f"/customers/{invoice['customerId']}", {"defaultPaymentTokenId": "tok_test_declined"})
    ppn_merchant.post(f"/invoices/{invoice['id']}/pay", {"mode": "charge"})
    failed = now(invoice)
    paid = now(ppn_merchant.post(f"/invoices/{invoice['id']}/pay").ok)
    void = now(ppn_merchant.post(f"/invoices/{scrapped['id']}/void").ok)
    assert ppn_merchant.patch("/checkout/settings", {"receiptTemplate": {"showTax": False}}).ok

    fired = []
    for event in Event.within(ppn_merchant.tenant).order_by("sequence"):
        with django_assert_max_num_queries(1):
            fired += storlaunch_events(event)

    assert fired == [
        ("invoice.created", issued),
        ("invoice.finalized", issued),
        ("invoice.payment_failed", failed),
        ("invoice.paid", paid),
        ("invoice.void", void),
    ]
    assert {name for name, _ in fired} == set(STORLAUNCH_EVENT_TYPES)
