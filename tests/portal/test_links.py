import re
from datetime import timedelta
from urllib.parse import unquote

import time_machine
from django.test import Client
from django.urls import reverse

from plugipay.core import times
from portal.models import PortalSession
from portal.services.links import prune_links
from portal.urls import urlpatterns
from tests.portal.visitor import Visitor, price_of
from tests.support.dashboard import signed_in
from tests.support.merchant import Merchant
from tests.support.tenants import rows_of


def belongings(visitor):
    """A record for each path parameter of the portal, and what would give this customer away."""
    invoice = visitor.invoice()
    note = visitor.merchant.post(
        f"/invoices/{invoice['id']}/credit-notes", {"amount": 1, "reason": "Late"}
    ).ok
    ids = {
        "credit_note_id": note["id"],
        "card_id": visitor.save_card(),
        "subscription_id": visitor.subscribe().id,
        "price_id": price_of(visitor.merchant, "Max", 900_000),
    }
    receipt = visitor.merchant.get(f"/receipts?customerId={visitor.id}").ok[0]
    return ids, [invoice["id"], receipt["id"], note["id"], ids["card_id"], ids["subscription_id"]]


def routes(token, ids):
    for pattern in urlpatterns:
        names = pattern.pattern.converters.keys() - {"token"}
        yield reverse(f"portal:{pattern.name}", kwargs={"token": token, **{n: ids[n] for n in names}}), names


def test_no_route_reaches_another_customer_workspace_or_mode(visitor):
    merchant, client = visitor.merchant, visitor.client
    ids, marks = belongings(visitor)
    shown = "".join(client.get(path).text for path, names in routes(visitor.token, ids) if not names)
    assert [mark for mark in marks if mark not in shown] == []
    strangers = [
        Visitor(each) for each in (merchant, merchant.with_key(mode="live"), Merchant.create("Lain"))
    ]
    own = [
        stranger.subscribe(collectionMethod="send_invoice", paymentTokenId=None) for stranger in strangers[1:]
    ]
    neighbours = strangers[0].subscribe()
    before = rows_of(merchant)

    for stranger in strangers:
        for path, names in routes(stranger.token, ids):
            page = client.get(path)
            assert page.status_code == (404 if names else 200), path
            assert [mark for mark in marks if mark in page.text] == [], path
            seal = visitor.seal(path.removeprefix(f"/portal/{stranger.token}")) if "price_id" in names else ""
            assert client.post(path, {"seal": seal, "card": ids["card_id"]}).status_code in (404, 405), path
    assert strangers[0].post(f"{neighbours.path}/card", card=ids["card_id"]).status_code == 409
    for stranger, subscription in zip(strangers[1:], own, strict=True):
        assert stranger.agree(f"{subscription.path}/plans/{ids['price_id']}").status_code == 403
    assert rows_of(merchant) == before


def test_every_route_needs_a_working_link_and_keeps_it_private(visitor):
    ids = dict.fromkeys(["credit_note_id", "card_id", "subscription_id", "price_id"], "x")
    for token, minutes, status in [(visitor.token, 61, 410), ("0" * 40, 0, 404)]:
        with time_machine.travel(times.now() + timedelta(minutes=minutes)):
            for path, _names in routes(token, ids):
                page = visitor.client.get(path)
                assert (page.status_code, page["Referrer-Policy"]) == (status, "no-referrer"), path
                assert "for a new one" in page.text
                assert "Alice" not in page.text
                assert visitor.client.post(path).status_code in (status, 405)
    page = visitor.get()
    assert (page["Referrer-Policy"], page["Cache-Control"]) == ("no-referrer", "private, no-store")
    assert not page.cookies
    assert visitor.token not in str(rows_of(visitor.merchant))


def test_a_crash_does_not_log_the_token(visitor, caplog, monkeypatch):
    monkeypatch.setattr("portal.selectors.receipts_of", lambda customer: 1 / 0)
    Client(raise_request_exception=False).get(f"/portal/{visitor.token}/receipts")
    assert "/portal/{token}/receipts" in caplog.text
    assert visitor.token not in caplog.text


def test_old_links_are_pruned_and_none_blocks_deleting_a_customer(visitor):
    sessions = PortalSession.within(visitor.merchant.tenant)
    for days, left in [(29, 1), (31, 0)]:
        with time_machine.travel(times.now() + timedelta(days=days)):
            prune_links()
        assert sessions.count() == left
    leaving = Visitor(visitor.merchant)
    assert visitor.merchant.delete(f"/customers/{leaving.id}").status < 300
    assert leaving.get().status_code == 404


def test_the_api_refuses_a_return_url_that_is_not_a_web_page(visitor):
    answer = visitor.merchant.post(
        "/portal-sessions", {"customerId": visitor.id, "returnUrl": "javascript:x"}
    )
    assert (answer.status, answer.error["field"]) == (400, "returnUrl")


def test_a_link_from_the_dashboard_lasts_a_week_unless_turned_off(merchant):
    member, customer = signed_in(merchant, "member"), merchant.customer(phone="0812 3456 7890", locale="id")
    button = f"/dashboard/customers/{customer['id']}/portal-link"
    page = member.post(button).text
    path = re.search(r'data-copy="[^"]*(/portal/\w+)"', page)[1]
    message = unquote(re.search(r"wa.me/6281234567890\?text=([^\"]+)", page)[1])
    assert message.endswith(path)
    assert "Tautan pribadi ini" in message

    for days, status in [(6, 200), (8, 410)]:
        with time_machine.travel(times.now() + timedelta(days=days)):
            assert Client().get(path).status_code == status
    member.post(f"{button}/end")
    assert "Tautan ini sudah kedaluwarsa" in Client().get(path).text
