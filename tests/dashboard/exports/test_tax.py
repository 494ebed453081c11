from tests.dashboard.exports.test_exports import records
from tests.support.dashboard import signed_in
from tests.support.merchant import LINE
from tests.support.paying import simulate


def test_tax_is_what_the_ledger_holds_after_credits_refunds_and_voids(ppn_merchant):
    merchant, reader = ppn_merchant, signed_in(ppn_merchant)
    sold, voided = (merchant.invoice(lines=[{**LINE, "unitAmount": 1_110_000}])["id"] for _ in range(2))
    assert merchant.post(f"/invoices/{voided}/void").ok
    assert merchant.post(f"/invoices/{sold}/credit-notes", {"amount": 111_000, "reason": "Rusak"}).ok
    assert merchant.post(f"/invoices/{sold}/pay").ok
    for _ in range(2):
        assert merchant.post("/refunds", {"sourceType": "invoice", "sourceId": sold, "amount": 111_000}).ok

    def figures(name, *more):
        columns = ("Before tax", "Tax", "Net total", "Total", "Tax as printed", "Tax refunded", *more)
        return [[row[column] for column in columns] for row in records(reader, name)]

    assert figures("invoices", "Tax credited") == [
        [0, 0, 0, 1_110_000, 110_000, 0, 0],
        [700_000, 77_000, 777_000, 1_110_000, 110_000, 22_000, 11_000],
    ]
    assert merchant.balances()["tax_payable"] == -77_000

    link = merchant.post("/checkout-sessions", {"amount": 555_000, "currency": "IDR"}).ok["id"]
    simulate(merchant, link)
    assert merchant.post(
        "/refunds", {"sourceType": "checkout_session", "sourceId": link, "amount": 111_000}
    ).ok

    assert figures("receipts", "Amount refunded") == [
        [400_000, 44_000, 444_000, 555_000, 55_000, 11_000, 111_000],
        [700_000, 77_000, 777_000, 999_000, 99_000, 22_000, 222_000],
    ]
    assert merchant.balances()["tax_payable"] == -121_000
