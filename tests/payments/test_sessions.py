import pytest

from payments.models import Attempt
from plugipay.core.errors import Conflict, InvalidInput
from tests.support.paying import simulate, start_paying, sweep_later

COFFEE = [
    {"name": "Latte 16oz", "quantity": 2, "unitAmount": 90_000},
    {"description": "Croissant", "qty": 1, "unitPrice": 70_000},
]


def checkout(merchant, **fields):
    return merchant.post("/checkout-sessions", {"amount": 250_000, "currency": "IDR", **fields}).ok


def status(merchant, session):
    return merchant.get(f"/checkout-sessions/{session['id']}").data["status"]


def test_completion_issues_one_receipt_with_ppn_worked_back(ppn_merchant):
    merchant = ppn_merchant
    session = checkout(merchant, lineItems=COFFEE, metadata={"cashierName": "Budi"}, methods=["qris"])
    path = f"/checkout-sessions/{session['id']}"
    assert (session["status"], merchant.get(f"{path}/receipt").status) == ("open", 404)

    completed = simulate(merchant, session["id"])
    assert simulate(merchant, session["id"]) == simulate(merchant, session["id"], "failed") == completed

    receipt = merchant.get(f"{path}/receipt").data
    assert (completed["status"], completed["paymentMethod"], completed["adapter"]) == (
        "completed",
        "qris",
        "sandbox",
    )
    assert (receipt["sourceType"], receipt["status"], receipt["customer"]) == (
        "checkout_session",
        "completed",
        None,
    )
    assert (receipt["subtotal"], receipt["taxAmount"], receipt["template"]["cashierLabel"]) == (
        225_225,
        24_775,
        "Budi",
    )
    assert receipt["providerReference"] == completed["paymentId"]
    assert merchant.balances() == {"gateway:sandbox": 250_000, "revenue": -225_225, "tax_payable": -24_775}
    assert merchant.event_types() == ["checkout_session.completed", "payment.succeeded", "receipt.generated"]


@pytest.mark.parametrize(
    ("amount", "last_line", "discount"),
    [(240_000, ("Croissant", 70_000), 10_000), (265_000, ("Other charges", 15_000), 0)],
)
def test_a_receipt_adds_up_when_the_items_do_not(merchant, amount, last_line, discount):
    session = simulate(merchant, checkout(merchant, amount=amount, lineItems=COFFEE)["id"])

    receipt = merchant.get(f"/checkout-sessions/{session['id']}/receipt").data

    last = receipt["lineItems"][-1]
    assert ((last["name"], last["subtotal"]), receipt["discount"], receipt["total"]) == (
        last_line,
        discount,
        amount,
    )


def test_a_failed_session_can_be_tried_again(merchant):
    session = checkout(merchant)
    assert simulate(merchant, session["id"], "failed")["status"] == "failed"

    start_paying(merchant, session, "card")

    assert status(merchant, session) == "pending"
    assert simulate(merchant, session["id"])["paymentMethod"] == "card"


def test_a_session_expires_once_but_still_takes_late_money(merchant):
    session = checkout(merchant, expiresInSec=60)
    attempt = start_paying(merchant, session)

    sweep_later(minutes=2)
    sweep_later(minutes=3)

    assert (status(merchant, session), Attempt.unscoped.get(pk=attempt.pk).status) == ("expired", "canceled")
    assert merchant.event_types() == ["checkout_session.expired"]
    with pytest.raises(Conflict, match="expired"):
        start_paying(merchant, session)
    assert simulate(merchant, session["id"])["status"] == "completed"


def test_money_for_a_canceled_session_is_customer_credit(merchant):
    session = checkout(merchant)
    start_paying(merchant, session)
    merchant.post(f"/checkout-sessions/{session['id']}/cancel")

    assert simulate(merchant, session["id"])["status"] == "canceled"
    assert merchant.balances() == {"gateway:sandbox": 250_000, "customer_credit": -250_000}
    assert merchant.post(f"/checkout-sessions/{session['id']}/cancel").refusal == (409, "conflict")


def test_only_the_sessions_methods_that_the_merchant_enabled_are_taken(merchant):
    session = checkout(merchant, methods=["qris", "card"])
    settings = merchant.patch("/checkout/settings", {"enabledMethods": ["card", "va"]}).data

    for method in ("qris", "va"):
        with pytest.raises(InvalidInput):
            start_paying(merchant, session, method)
    assert start_paying(merchant, session, "card").status == "pending"
    assert (settings["enabledMethods"], settings["methodSupport"]["qris"]) == (["card", "va"], ["sandbox"])


def test_the_sandbox_refuses_live_mode(merchant):
    live = merchant.with_key(mode="live")
    session = checkout(live)

    assert live.post(f"/test/checkout-sessions/{session['id']}/simulate", {"outcome": "paid"}).status == 403
    with pytest.raises(InvalidInput):
        start_paying(live, session)


@pytest.mark.parametrize(
    "fields",
    [{"amount": 0}, {"successUrl": "javascript:alert(1)"}, {"cancelUrl": "https://"}, {"expiresInSec": 0}],
)
def test_bad_input_is_refused_by_name(merchant, fields):
    answer = merchant.post("/checkout-sessions", {"amount": 1, "currency": "IDR", **fields})

    assert [answer.error["field"]] == list(fields)
