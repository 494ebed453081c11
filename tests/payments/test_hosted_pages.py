import re
from datetime import timedelta

import time_machine

from payments.models import Attempt, SavedMethod
from payments.services.charge import request_charge
from payments.services.start_attempt import choose_for_invoice
from plugipay.core import times
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.hosted import HostedPage
from tests.support.merchant import LINE

REFRESH = 'http-equiv="refresh"'


def new_session(merchant, **fields):
    return merchant.post("/checkout-sessions", {"amount": 250_000, "currency": "IDR", **fields}).ok


def offered(page):
    return set(re.findall(r'name="option" value="(\w+):', page.html()))


def test_only_methods_that_can_take_the_payment_are_offered_or_accepted(merchant):
    large = HostedPage(merchant.invoice(lines=[{**LINE, "unitAmount": 10_000_001}]))

    assert offered(large) == {"va", "bank_transfer", "ewallet", "card", "retail"}
    assert offered(HostedPage(merchant.invoice(currency="USD"))) == {"card", "bank_transfer", "paypal"}
    assert offered(HostedPage(new_session(merchant, methods=["qris"]))) == {"qris"}
    for option in ("qris:", "va:nowhere", "", "\0"):
        refused = large.choose(option)
        assert (refused.status_code, b"not available" in refused.content) == (400, True)
    assert not Attempt.unscoped.exists()


def test_one_attempt_serves_every_tab_until_the_page_turns_to_paid(merchant):
    invoice = merchant.invoice(customerId=merchant.customer(locale="id")["id"])
    page = HostedPage(invoice)
    assert REFRESH not in page.html()

    assert [page.choose("qris:").status_code for _ in range(2)] == [303, 303]

    qr = f"/pay/{Attempt.unscoped.get().id}/qr.png"
    html, waiting = page.html(), page.get("/status").json()
    assert all(part in html for part in (qr, REFRESH, "Bayar sebelum", waiting["fingerprint"]))
    assert page.client.get(qr).content.startswith(b"\x89PNG")
    assert REFRESH not in page.html("?step=choose")

    page.simulate("paid")

    assert page.get("/status").json()["fingerprint"] != waiting["fingerprint"]
    assert ("/r/rcpt_" in page.html(), REFRESH in page.html()) == (True, False)
    assert page.client.get(qr).status_code == 404
    assert page.choose("va:bca").url == page.path
    assert (Attempt.unscoped.count(), page.client.cookies) == (1, {})


def test_each_state_of_an_attempt_says_what_to_do(merchant):
    page = HostedPage(merchant.invoice())
    choose_for_invoice(merchant.tenant, page.id, "va", "bni")
    assert "being set up" in page.html()

    page.choose("va:bni")
    number = Attempt.unscoped.get().instructions["account_number"]
    assert all(part in page.html() for part in (f'data-copy="{number}"', 'data-copy="5000000"', "BNI"))
    with time_machine.travel(times.now() + timedelta(hours=25)):
        assert ("ran out" in page.html(), number in page.html()) == (True, False)

    for outcome, notice in (("failed", "did not go through"), ("expired", "ran out")):
        page.choose("va:bni")
        page.simulate(outcome)
        assert (notice in page.html(), "qris" in offered(page)) == (True, True)

    request_charge(merchant.tenant, page.id, token_id="tok_test_success", actor=SYSTEM)
    assert "saved card is being charged" in page.html("?step=choose")
    assert (offered(page), page.choose("qris:").status_code) == (set(), 409)


def test_a_providers_urls_are_used_only_if_they_are_web_addresses(merchant):
    page = HostedPage(merchant.invoice())
    page.choose("ewallet:")

    Attempt.unscoped.update(instructions={"redirect_url": "https://pay.example/1"})
    assert page.choose("ewallet:").url == "https://pay.example/1"
    assert 'href="https://pay.example/1"' in page.html()

    Attempt.unscoped.update(instructions={"qr_image_url": "https://qr.example/a;b.png"})
    assert "img-src https://qr.example 'self'" in page.get()["Content-Security-Policy"]
    assert "example" not in page.get("?step=choose")["Content-Security-Policy"]

    Attempt.unscoped.update(instructions={"redirect_url": "javascript:1", "qr_image_url": "https://a; b/"})
    assert page.choose("ewallet:").url == page.path
    assert "javascript:" not in page.html()
    assert "img-src 'self'" in page.get()["Content-Security-Policy"]


def test_a_card_is_saved_only_with_consent(merchant):
    assert 'name="save"' not in HostedPage(new_session(merchant)).html()
    for consent, saved in (({}, 0), ({"save": "on"}, 1)):
        page = HostedPage(merchant.invoice())
        assert '<input type="checkbox" name="save">' in page.html()
        page.choose("card:", **consent)
        page.simulate("paid")
        assert SavedMethod.unscoped.count() == saved


def test_with_no_method_the_page_gives_the_terms_and_nothing_can_be_simulated(merchant):
    live = merchant.with_key(mode="live")
    template = live.post(
        "/templates", {"kind": "invoice", "name": "T", "config": {"termsText": "Cash only"}}
    ).ok
    page = HostedPage(live.invoice(templateId=template["id"]))

    assert re.search(r"directly, quoting.*Cash only.*<h2>Details", page.html(), re.DOTALL)
    assert "cannot be paid online" in HostedPage(new_session(live)).html()
    assert page.simulate("paid").status_code == 404
    draft = HostedPage(merchant.invoice("draft"))
    assert {draft.choose("qris:").status_code, draft.get("/status").status_code} == {404}


def test_a_session_follows_its_template_and_returns_to_the_shop(merchant):
    config = {"accentColor": "#123456", "successMessage": "Sampai jumpa", "footerTagline": "Sejak 1998"}
    template = merchant.post("/templates", {"kind": "checkout", "name": "T", "config": config}).ok
    urls = {"successUrl": "https://shop.example/ok", "cancelUrl": "https://shop.example/cart"}
    items = [{"name": "<b>Kopi</b>", "quantity": 3, "unitAmount": 100_000}]
    page = HostedPage(new_session(merchant, templateId=template["id"], lineItems=items, **urls))

    html = page.html()
    assert all(part in html for part in ("&lt;b&gt;Kopi", "Discount", "123456.css", "Sejak 1998", "/cart"))
    assert "example/ok" not in html

    page.choose("qris:")
    page.simulate("paid")

    assert all(part in page.html() for part in ("Sampai jumpa", "/r/rcpt_", "example/ok"))
    assert page.get()["Refresh"] == "5; url=https://shop.example/ok"
    assert page.get()["Referrer-Policy"] == "no-referrer"
    with time_machine.travel(times.now() + timedelta(minutes=2)):
        assert "Refresh" not in page.get()


def test_a_session_that_is_over_offers_nothing(merchant):
    canceled, overdue = HostedPage(new_session(merchant)), HostedPage(new_session(merchant))
    merchant.post(f"/checkout-sessions/{canceled.id}/cancel")

    with time_machine.travel(times.now() + timedelta(hours=25)):
        for page, words in ((canceled, "was canceled"), (overdue, "has expired")):
            assert (words in page.html(), offered(page), page.choose("qris:").url) == (True, set(), page.path)
    assert not Attempt.unscoped.exists()


def test_a_refund_shows_on_the_page_and_the_document(merchant):
    for page in (HostedPage(new_session(merchant)), HostedPage(merchant.invoice())):
        page.choose("qris:")
        page.simulate("paid")
        session_id = Attempt.unscoped.latest("created_at").session_id
        assert merchant.post("/refunds", {"chargeId": session_id, "amount": 70_000}).ok
        assert "Rp70.000 refunded" in page.html()
    assert b"Rp70.000 refunded" in merchant.get(f"/invoices/{page.id}/invoice.html").content
    assert page.client.get(f"/c/{session_id}").url == page.path


def test_the_page_is_light_and_makes_few_queries(merchant, django_assert_max_num_queries):
    page = HostedPage(merchant.invoice(lines=[{**LINE, "description": "x" * 255, "unitAmount": 1}] * 60))
    with django_assert_max_num_queries(5):
        choosing = page.html()
    page.choose("qris:")
    with django_assert_max_num_queries(2):
        page.get("/status")

    for html in (choosing, page.html()):
        assets = set(re.findall(r'(?:src|href)="(/(?:static|accent|pay)/[^"#]+)', html))
        responses = [page.client.get(asset) for asset in assets]
        assert (len(assets) >= 5, {response.status_code for response in responses}) == (True, {200})
        assert len(html.encode()) + sum(len(response.getvalue()) for response in responses) < 60_000
