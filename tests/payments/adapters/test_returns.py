"""Money that a provider takes back, gives back, or returns beyond what was paid."""

import pytest

from payments.adapters.registry import adapter_for
from payments.models import Attempt, Refund
from payments.services.provider_calls import refresh_attempt
from plugipay.ledger.verification import find_discrepancies
from tests.dashboard.exports.test_exports import records
from tests.payments.adapters.shop import Shop
from tests.payments.adapters.test_suite import providers
from tests.support.dashboard import signed_in
from tests.support.paying import start_paying, sweep_later
from tests.support.providers.midtrans import FakeMidtrans
from tests.support.providers.paypal import FakePayPal


@pytest.fixture
def fake(request, run_fake):
    return run_fake(getattr(request, "param", FakeMidtrans))


@pytest.fixture
def shop(merchant, fake):
    return Shop(merchant, fake)


def flip(shop, attempt, change, earlier):
    """Make the change, then deliver its callback twice and every earlier one again."""
    change(attempt.id)
    earlier.append(shop.fake.callback(attempt.id))
    for callback in [earlier[-1], *earlier]:
        shop.fake.deliver(callback)


@providers()
class TestReinstated:
    def test_it_is_booked_once_however_often_it_flips(self, shop, fake, merchant):
        attempt, callbacks = shop.paid(), []

        for _ in range(2):
            flip(shop, attempt, fake.reverse, callbacks)
            assert (shop.status(attempt), shop.held()) == ("open", 0)
            flip(shop, attempt, fake.reinstate, callbacks)
            assert (shop.status(attempt), shop.held()) == ("paid", fake.amount)

        assert (len(merchant.get("/receipts").ok), shop.payments("flag")) == (1, [(None,)] * 3)
        assert merchant.event_types().count("payment.succeeded") == 3
        assert shop.refund(attempt).ok["amount"] == fake.amount

    def test_it_is_credit_if_the_invoice_was_paid_again_meanwhile(self, shop, fake):
        attempt = shop.paid()
        flip(shop, attempt, fake.reverse, [])
        shop.paid(invoice={"id": attempt.session.invoice_id})

        flip(shop, attempt, fake.reinstate, [])

        assert (shop.held(), shop.payments("excess", "flag")[-1]) == (
            2 * fake.amount,
            (fake.amount, "excess"),
        )

    def test_it_pays_its_payment_link_again(self, shop, fake, merchant):
        link = merchant.post("/checkout-sessions", {"amount": fake.amount, "currency": fake.currency}).ok
        attempt = start_paying(merchant, link, *fake.way)

        for change in (fake.pay, fake.reverse, fake.reinstate):
            flip(shop, attempt, change, [])

        assert merchant.get(f"/checkout-sessions/{link['id']}").ok["status"] == "completed"
        assert (shop.payments("excess")[-1], len(merchant.get("/receipts").ok)) == ((0,), 1)

    def test_after_a_part_refund_the_rest_comes_back(self, shop, fake, merchant):
        attempt, part, callbacks = shop.paid(), fake.amount // 3, []
        shop.refund(attempt, amount=part)
        fake.notify(attempt.id)

        for _ in range(2):
            flip(shop, attempt, fake.reverse, callbacks)
            assert shop.held() == 0
            flip(shop, attempt, fake.reinstate, callbacks)
            assert shop.held() == fake.amount - part

        assert merchant.get(f"/invoices/{attempt.session.invoice_id}").ok["amountRefunded"] == part


def test_a_reversed_payments_page_says_whether_the_money_came_back(shop, fake, merchant):
    attempt, owner = shop.paid(), signed_in(merchant)
    ((payment_id,),) = shop.payments("id")

    for change, notice in ((fake.reverse, "no longer have this money"), (fake.reinstate, "booked again")):
        flip(shop, attempt, change, [])
        assert notice in owner.get(f"/dashboard/payments/{payment_id}").text


@pytest.mark.parametrize(("changes", "held"), [(["reverse"], 0), (["reverse", "reinstate"], 150_000)])
def test_an_answer_that_was_overtaken_on_its_way_flips_nothing(shop, fake, monkeypatch, changes, held):
    attempt = shop.paid()
    for change in changes[:-1]:
        flip(shop, attempt, getattr(fake, change), [])
    adapter = type(adapter_for(attempt.tenant, fake.kind))
    look_up = adapter.look_up

    def slowly(*arguments):
        report = look_up(*arguments)
        monkeypatch.setattr(adapter, "look_up", look_up)
        flip(shop, attempt, getattr(fake, changes[-1]), [])
        return report

    monkeypatch.setattr(adapter, "look_up", slowly)
    refresh_attempt(Attempt.unscoped.get(pk=attempt.pk))

    assert (shop.held(), len(shop.payments("id"))) == (held, len(changes))


@pytest.mark.parametrize("fake", [FakePayPal], indirect=True)
def test_a_capture_that_never_showed_its_reversal_does_not_undo_it(shop, fake):
    attempt = shop.paid()
    fake.reverse(attempt.id)
    reversal = fake.callback(attempt.id)
    fake.reinstate(attempt.id)

    fake.deliver(reversal)
    sweep_later(minutes=5)

    assert (shop.status(attempt), shop.held()) == ("open", 0)


class TestBeyondWhatWasPaid:
    def test_a_chargeback_after_a_refund_is_booked_whole_and_returns_no_tax_twice(self, ppn_merchant, fake):
        fake.connect(ppn_merchant)
        shop = Shop(ppn_merchant, fake)
        attempt = shop.paid(("card", ""))
        shop.refund(attempt, amount=50_000)
        fake.notify(attempt.id)

        flip(shop, attempt, fake.charge_back, [])

        assert {code: net for code, net in ppn_merchant.balances().items() if net} == {
            "gateway:midtrans": -50_000,
            "over_refunds": 50_000,
            "refunds": 135_135,
            "revenue": -135_135,
        }
        latest = ppn_merchant.get("/refunds").ok[0]
        assert (latest["amount"], latest["beyondPayment"], latest["route"]) == (150_000, 50_000, "external")
        pnl, cash, ppn = (ppn_merchant.get(f"/reports/{name}").ok for name in ("pnl", "cash-flow", "ppn"))
        assert (pnl["refunds"], pnl["net"], cash["net"]) == (185_135, -50_000, -50_000)
        assert (ppn["taxableBase"], ppn["tax"], ppn["untaxedSales"]) == (0, 0, 0)
        for table in ("invoices", "receipts"):
            (row,) = records(signed_in(ppn_merchant), table)
            assert (row["Amount refunded"], row["Before tax"], row["Tax"]) == (150_000, 0, 0)

    @providers()
    def test_a_reversal_after_a_refund_by_hand(self, shop, fake):
        attempt = shop.paid()
        shop.refund(attempt, mode="record")

        flip(shop, attempt, fake.reverse, [])
        sweep_later(minutes=5)
        assert (shop.held(), shop.payments("flag")) == (-fake.amount, [("reversed",)])

        flip(shop, attempt, fake.reinstate, [])
        assert shop.held() == 0

    @providers()
    def test_a_recorded_refund_that_the_provider_made_is_no_extra(self, shop, fake):
        attempt, part = shop.paid(), fake.amount // 3
        shop.refund(attempt, amount=part, mode="record")
        flip(shop, attempt, lambda reference: fake.refund_in_dashboard(reference, part), [])

        flip(shop, attempt, fake.reverse, [])

        assert shop.held() == 0

    def test_it_waits_for_a_pending_refund_to_end(self, shop, fake):
        attempt, fake.bank_is_prompt = shop.paid(), False
        shop.refund(attempt)
        flip(shop, attempt, fake.charge_back, [])
        sweep_later(hours=3)
        fake.confirm_refunds(attempt.id)

        for hours in (5, 6):
            sweep_later(hours=hours)

        assert (shop.held(), Refund.unscoped.count()) == (-fake.amount, 2)

    def test_more_that_goes_back_after_a_reversal(self, shop, fake):
        attempt = shop.paid()

        for _ in range(2):
            flip(shop, attempt, fake.charge_back, [])

        assert (shop.status(attempt), shop.held()) == ("open", -fake.amount)

    def test_the_books_notice_an_extra_while_something_is_left(self, shop):
        shop.refund(attempt := shop.paid(), amount=50_000)
        shop.fake.notify(attempt.id)

        Refund.unscoped.update(beyond_payment=1)
        breaks = "\n".join(find_discrepancies())
        Refund.unscoped.update(beyond_payment=0)

        assert "goes beyond a payment of which something is left" in breaks
        assert "in the ledger's over_refunds, not 1" in breaks
