from datetime import timedelta

import pytest
import time_machine
from django.test import Client

from plugipay.core import times
from tests.support.paying import simulate, start_paying


@pytest.fixture(autouse=True)
def clock(settings):
    settings.PAGE_RATE_LIMIT = 2
    with time_machine.travel(times.now().replace(second=15) + timedelta(minutes=2), tick=False) as clock:
        yield clock


def statuses(path, count, address="127.0.0.1"):
    return [Client().get(path, REMOTE_ADDR=address).status_code for _ in range(count)]


def test_every_public_page_that_renders_is_limited(merchant, clock):
    invoice, paid = merchant.invoice(), merchant.invoice()
    attempt = start_paying(merchant, invoice)
    simulate(merchant, charge := start_paying(merchant, paid).session_id)
    receipt = merchant.get(f"/invoices/{paid['id']}/receipt").ok
    refund = merchant.post("/refunds", {"chargeId": charge, "amount": 1000}).ok
    session = merchant.post("/checkout-sessions", {"amount": 50_000, "currency": "IDR"}).ok
    portal = merchant.post("/portal-sessions", {"customerId": invoice["customerId"]}).ok["url"]
    for path in (
        f"/c/{invoice['id']}",
        f"/c/{invoice['id']}/invoice.pdf",
        f"/c/{invoice['id']}/pay",
        f"/c/{session['id']}",
        f"/r/{receipt['id']}",
        f"/r/{receipt['id']}/receipt.pdf",
        f"/refund/{refund['id']}.pdf",
        f"/pay/{attempt.id}/qr.png",
        f"/pay/{attempt.id}/return",
        f"/v1/public/checkout/invoices/{invoice['id']}",
        f"/v1/public/checkout/sessions/{session['id']}",
        portal,
        "/v1/docs",
    ):
        clock.shift(60)
        *allowed, refused = (Client().get(path) for _ in range(3))
        assert max(answer.status_code for answer in allowed) < 400, path
        assert (refused.status_code, refused["Retry-After"]) == (429, "45"), path


def test_one_visitor_does_not_shut_out_another_or_another_link(merchant):
    path, other = (f"/c/{merchant.invoice()['id']}" for _ in range(2))
    assert statuses(path, 30) == [200, 200] + [429] * 28
    assert statuses(path, 1, "127.0.0.2") == statuses(other, 1) == statuses(f"{path}/status", 1) == [200]
    assert "Tunggu satu menit" in Client().get(path, headers={"Accept-Language": "id"}).text


def test_many_addresses_share_five_allowances(merchant):
    path = f"/c/{merchant.invoice()['id']}"
    assert [statuses(path, 2, f"127.0.0.{host}") for host in range(1, 7)] == [[200, 200]] * 5 + [[429, 429]]


def test_a_statement_counts_as_ten_visits(merchant, settings):
    settings.PAGE_RATE_LIMIT = 10
    portal = merchant.post("/portal-sessions", {"customerId": merchant.invoice()["customerId"]}).ok["url"]
    assert statuses(f"{portal}/statement?from=2026-01-01&to=2026-01-31", 2) == [200, 429]
    assert statuses(portal, 1) == [200]
