"""Three months of trade in which everything that can touch the ledger does. PPN is 11%, the zone Jakarta."""

import time_machine

from tests.support.merchant import LINE
from tests.support.paying import simulate, start_paying

URLS = {"successUrl": "https://shop.example/thanks", "cancelUrl": "https://shop.example/cart"}


def at(jakarta_time):
    return time_machine.travel(f"{jakarta_time}+07:00", tick=False)


def keep_books(merchant):
    customer_id = merchant.customer()["id"]

    def issue(amount, **fields):
        return merchant.invoice(customerId=customer_id, lines=[{**LINE, "unitAmount": amount}], **fields)

    def act(invoice, action):
        assert merchant.post(f"/invoices/{invoice['id']}/{action}").ok

    with at("2026-01-31T23:59:59.999"):
        refunded, voided, recovered = issue(1_110_000), issue(222_000), issue(555_000)
        lost = issue(70_000, taxExempt=True)
        dollars = issue(4_990, currency="USD", tax=499)
    # Still January in UTC.
    with at("2026-02-01T00:00:00"):
        act(refunded, "pay")
        act(dollars, "pay")
        act(voided, "void")
        for invoice in (recovered, lost):
            act(invoice, "mark-uncollectible")
    with at("2026-02-28T23:59:59.999"):
        paid_twice = issue(333_000)
        second_payment = start_paying(merchant, paid_twice).session_id
        act(paid_twice, "pay")
        simulate(merchant, second_payment)
    with at("2026-03-01T00:00:00"):
        act(recovered, "pay")
        refund = {"sourceType": "invoice", "sourceId": refunded["id"], "amount": 111_000}
        assert merchant.post("/refunds", refund).ok
        assert merchant.post("/refunds", {"chargeId": second_payment, "amount": 300_000}).ok
    with at("2026-03-15T12:00:00"):
        sale = {"amount": 250_000, "currency": "IDR", "methods": ["qris"], **URLS}
        simulate(merchant, merchant.post("/checkout-sessions", sale).ok["id"])
    return merchant
