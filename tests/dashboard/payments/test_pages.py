from urllib.parse import unquote

from django.db import connection
from django.test.utils import CaptureQueriesContext

from payments.models import Attempt, CheckoutSession, SavedMethod
from tests.dashboard.payments.scenes import claimed, paid_online, send

PAYMENTS = "/dashboard/payments"


def test_payments_are_searched_and_filtered(merchant, owner):
    online = paid_online(merchant, merchant.invoice(customerId=merchant.customer(name="Budi")["id"]))
    recorded = merchant.invoice("paid", currency="USD")
    assert merchant.post("/refunds", {"chargeId": online.id, "amount": 1}).ok
    budi, alice = [online.invoice_id], [recorded["id"]]
    for query, found in {
        "": alice + budi,
        "q=budi": budi,
        f"q={online.reference}": budi,
        f"q={recorded['number']}": alice,
        "method=qris": budi,
        "status=refunded": budi,
        "status=received": alice,
        f"customer={recorded['customerId']}": alice,
        "end=2020-01-01": [],
        "status=nonsense": [],
    }.items():
        rows = owner.get(f"{PAYMENTS}?{query}").context["page"].rows
        assert [row.invoice_id for row in rows] == found, query


def test_payments_are_filtered_by_the_day_paid_in_whatever_order_they_were_recorded(merchant, owner):
    paid_on = {}
    for day in (10, 2, 20, 11, 3):
        invoice_id = merchant.invoice()["id"]
        assert merchant.post(f"/invoices/{invoice_id}/pay", {"paidAt": f"2026-03-{day:02}T05:00:00Z"}).ok
        paid_on[invoice_id] = day
    for query, days in {
        "start=2026-03-10&end=2026-03-11": [11, 10],
        "start=2026-03-11": [11, 20],
        "end=2026-03-03": [3, 2],
        "start=2026-03-04&end=2026-03-09": [],
    }.items():
        rows = owner.get(f"{PAYMENTS}?{query}").context["page"].rows
        assert [paid_on[row.invoice_id] for row in rows] == days, query


def test_query_counts_do_not_grow_with_the_lists(merchant, owner):
    def counts_after_more_rows():
        link = merchant.post("/checkout-sessions", {"amount": 9000, "currency": "IDR"}).ok
        assert merchant.post("/refunds", {"chargeId": paid_online(merchant, link).id}).ok
        claimed(merchant, merchant.invoice())
        for tab in ("", "/review", "/refunds", "/links"):
            with CaptureQueriesContext(connection) as queries:
                assert owner.get(PAYMENTS + tab).status_code == 200
            yield len(queries)

    owner.get(PAYMENTS)
    assert list(counts_after_more_rows()) == list(counts_after_more_rows())


def test_a_link_is_made_once_shared_and_canceled(merchant, owner):
    customer = merchant.customer(phone="0812-3456-7890", locale="id")
    fields = {"description": "DP <b>foto</b>", "currency": "USD", "days": 7, "customer_id": customer["id"]}
    assert "above zero" in send(owner, f"{PAYMENTS}/links/new", **fields, amount="0").text
    for _ in range(2):
        page = send(owner, f"{PAYMENTS}/links/new", **fields, amount="49,90", once="same")
    link = CheckoutSession.unscoped.get()

    assert (link.amount, link.currency, link.customer_id) == (4990, "USD", customer["id"])
    assert "<b>foto" not in page.text
    message = unquote(page.context["whatsapp"])
    assert message.startswith("https://wa.me/6281234567890?")
    assert "Berikut tautan" in message
    assert message.endswith(f"/c/{link.id}")
    assert "Copy link" not in send(owner, f"{PAYMENTS}/links/{link.id}/cancel").text
    assert CheckoutSession.unscoped.get().status == "canceled"


def test_a_saved_card_is_charged_once_and_can_be_removed(merchant, owner):
    customer_id = paid_online(merchant, method="card", save=True).customer_id
    first, second = (f"/dashboard/invoices/{merchant.invoice(customerId=customer_id)['id']}" for _ in "12")
    assert "Charge Rp5.000.000 to Visa •••• 4242?" in owner.get(first).text
    for _ in range(2):
        assert "was charged Rp5.000.000" in send(owner, f"{first}/charge", once="same").text
    assert merchant.balances()["gateway:sandbox"] == 10_000_000

    waiting = claimed(merchant, merchant.invoice(customerId=customer_id)).session.invoice_id
    assert "Charge card" not in owner.get(f"/dashboard/invoices/{waiting}").text
    assert "Saved cards" in owner.get(f"/dashboard/customers/{customer_id}").text
    assert "Saved cards" not in send(owner, f"{PAYMENTS}/cards/{SavedMethod.unscoped.get().id}/remove").text
    assert "Charge card" not in owner.get(second).text


def test_a_declined_card_is_explained_and_a_repeated_form_does_not_try_again(merchant, owner):
    customer = merchant.customer(defaultPaymentTokenId="tok_test_declined")
    invoice = merchant.invoice(customerId=customer["id"])
    for _ in range(2):
        page = send(owner, f"/dashboard/invoices/{invoice['id']}/charge", once="same").text
    assert "The card was not charged. Insufficient funds" in page
    assert "The saved card could not be charged" in page
    assert Attempt.unscoped.count() == 1
