import pytest

from invoices.models import Payment
from payments.models import Attempt, SandboxOrder
from payments.offers import payment_options
from payments.services.review import claim_transfer, confirm_transfer, reject_transfer
from plugipay.core.errors import Conflict
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.paying import BANK, simulate, start_paying, sweep_later
from tests.support.worker import run_due_jobs


def reread(merchant, invoice):
    return merchant.get(f"/invoices/{invoice['id']}").data


def charge(merchant, invoice, **options):
    return merchant.post(f"/invoices/{invoice['id']}/pay", {"mode": "charge"}, **options)


def test_a_checkout_settles_the_invoice_with_the_invoices_one_receipt(merchant):
    invoice = merchant.invoice()
    attempt = start_paying(merchant, invoice)
    assert start_paying(merchant, invoice).id == attempt.id

    session = simulate(merchant, attempt.session_id)

    paid = reread(merchant, invoice)
    assert (paid["status"], paid["chargeId"], session["invoiceId"]) == (
        "paid",
        session["paymentId"],
        invoice["id"],
    )
    assert [(r["sourceId"], r["method"]) for r in merchant.get("/receipts").data] == [(invoice["id"], "qris")]
    assert merchant.balances() == {"gateway:sandbox": 5_000_000, "revenue": -5_000_000}


@pytest.mark.parametrize(
    ("amount", "currency", "offered", "withheld"),
    [
        (10_000_000, "IDR", "qris", "paypal"),
        (10_000_001, "IDR", "va", "qris"),
        (100, "USD", "paypal", "qris"),
    ],
)
def test_only_methods_that_can_take_the_amount_are_offered(merchant, amount, currency, offered, withheld):
    methods = {option.offer.method for option in payment_options(merchant.tenant, amount, currency)}

    assert (offered in methods, withheld in methods) == (True, False)


@pytest.mark.parametrize("action", ["pay", "void"])
def test_closing_an_invoice_cancels_its_attempts_and_late_money_becomes_credit(merchant, action):
    invoice = merchant.invoice()
    attempt = start_paying(merchant, invoice)

    closed = merchant.post(f"/invoices/{invoice['id']}/{action}").ok
    run_due_jobs("payments")

    assert (Attempt.unscoped.get().status, SandboxOrder.objects.get().state) == ("canceled", "expired")
    assert simulate(merchant, attempt.session_id)["status"] == "canceled"
    assert reread(merchant, invoice) == closed
    assert merchant.balances()["customer_credit"] == -5_000_000
    assert Payment.unscoped.get(adapter="sandbox").flag == "excess"


def test_polling_finds_a_payment_whose_callback_never_came(merchant):
    invoice = merchant.invoice("uncollectible")
    start_paying(merchant, invoice, "va", "bni")
    SandboxOrder.objects.update(state="paid")

    sweep_later(minutes=1)

    assert reread(merchant, invoice)["status"] == "paid"


def test_polling_stops_in_the_end(merchant):
    start_paying(merchant, merchant.invoice())

    for hours in (2, 4):
        sweep_later(hours=hours)

    assert Attempt.unscoped.values_list("status", "check_at").get() == ("expired", None)


def test_a_card_is_saved_only_with_consent_and_then_charged_once(merchant):
    customer_id = merchant.customer()["id"]
    first, second, third = (merchant.invoice(customerId=customer_id) for _ in range(3))
    simulate(merchant, start_paying(merchant, first, "card").session_id)
    assert charge(merchant, third).refusal == (422, "payment_method_required")
    simulate(merchant, start_paying(merchant, second, "card", save=True).session_id)

    charged = charge(merchant, third, key="k")

    assert (charged.status, charged.data["status"]) == (201, "paid")
    assert (charge(merchant, third, key="k").data, charge(merchant, third).status) == (charged.data, 409)
    assert merchant.balances()["gateway:sandbox"] == 15_000_000
    token_id = merchant.get(f"/customers/{customer_id}").data["defaultPaymentTokenId"]
    borrower = merchant.customer(defaultPaymentTokenId=token_id)
    assert charge(merchant, merchant.invoice(customerId=borrower["id"])).status == 422


def test_a_declined_charge_leaves_the_invoice_open_and_says_why(merchant):
    invoice = merchant.invoice(customerId=merchant.customer(defaultPaymentTokenId="tok_test_declined")["id"])

    assert charge(merchant, invoice).refusal == (422, "insufficient_funds")

    assert reread(merchant, invoice)["metadata"]["failureCode"] == "insufficient_funds"
    assert merchant.event_types()[-1] == "invoice.payment_failed"
    merchant.patch(f"/customers/{invoice['customerId']}", {"defaultPaymentTokenId": "tok_test_success"})
    assert charge(merchant, invoice).data["status"] == "paid"


def test_a_test_token_charges_nothing_in_live_mode(merchant):
    live = merchant.with_key(mode="live")
    invoice = live.invoice(customerId=live.customer(defaultPaymentTokenId="tok_test_success")["id"])

    assert charge(live, invoice).refusal == (422, "payment_method_required")


class TestManualTransfer:
    @pytest.fixture
    def claim(self, merchant):
        merchant.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]})
        return claim_transfer(merchant.tenant, start_paying(merchant, merchant.invoice(), "bank_transfer").id)

    def test_a_claim_moves_no_money_and_waits_until_it_is_confirmed(self, merchant, claim):
        sweep_later(days=30)
        path = f"/checkout-sessions/{claim.session_id}"
        assert (merchant.get(path).data["status"], Payment.unscoped.count()) == ("pending_review", 0)

        assert merchant.post(f"{path}/confirm").data["status"] == "completed"

        assert merchant.post(f"{path}/confirm").refusal == (409, "conflict")
        assert merchant.balances() == {"gateway:manual": 5_000_000, "revenue": -5_000_000}

    def test_after_a_rejection_the_customer_may_pay_again(self, merchant, claim):
        reject_transfer(merchant.tenant, claim.id, note="Not on our statement", actor=SYSTEM)

        assert start_paying(merchant, {"id": claim.session.invoice_id}, "bank_transfer").id != claim.id

    def test_no_card_is_charged_while_it_waits(self, merchant, claim):
        merchant.patch(
            f"/customers/{claim.session.customer_id}", {"defaultPaymentTokenId": "tok_test_success"}
        )

        assert charge(merchant, {"id": claim.session.invoice_id}).refusal == (409, "conflict")

    def test_marking_it_paid_answers_the_claim(self, merchant, claim):
        merchant.post(f"/invoices/{claim.session.invoice_id}/pay")

        with pytest.raises(Conflict):
            confirm_transfer(merchant.tenant, claim.id, actor=SYSTEM)

    def test_a_claim_outlives_a_void_since_the_money_may_be_in_the_bank(self, merchant, claim):
        merchant.post(f"/invoices/{claim.session.invoice_id}/void")

        confirm_transfer(merchant.tenant, claim.id, actor=SYSTEM)

        assert merchant.balances() == {"gateway:manual": 5_000_000, "customer_credit": -5_000_000}
