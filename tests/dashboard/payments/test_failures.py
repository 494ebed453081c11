"""Refusals by a provider or a bank, as merchants and customers read them."""

import pytest
from django.utils import translation

from payments.failures import payment_failure, reason_for_customer, refund_failure
from plugipay.mail.models import Message
from tests.dashboard.payments.scenes import send
from tests.payments.adapters.shop import Shop
from tests.support.dashboard import signed_in
from tests.support.hosted import HostedPage
from tests.support.paying import sweep_later
from tests.support.providers.xendit import FakeXendit
from tests.support.subscribing import Subscribed

XENDIT = "/dashboard/settings/payments/xendit"
NO_FUNDS = "Saldo tidak mencukupi."


@pytest.fixture
def shop(merchant, run_fake):
    return Shop(merchant, run_fake(FakeXendit))


def test_a_decline_is_in_each_readers_language_and_the_api_keeps_its_own(merchant, owner):
    customer = merchant.customer(locale="id", defaultPaymentTokenId="tok_test_declined")
    subscribed = Subscribed(merchant, customerId=customer["id"], paymentTokenId="tok_test_declined")
    (invoice,), indonesian = subscribed.invoices, signed_in(merchant, locale="id")
    invoice_page = f"/dashboard/invoices/{invoice['id']}"

    for text in (
        HostedPage(invoice).html(),
        Message.unscoped.get(source_type="failed_payment").text,
        indonesian.get(invoice_page).text,
        indonesian.get(f"/dashboard/subscriptions/{subscribed.id}").text,
        send(indonesian, f"{invoice_page}/charge").text,
    ):
        assert (NO_FUNDS in text, "Insufficient" in text) == (True, False)
    assert "Insufficient funds." in owner.get(invoice_page).text
    assert invoice["metadata"] == {"failureCode": "insufficient_funds", "failureReason": "Insufficient funds"}


def test_a_refunds_failure_is_in_the_merchants_language(shop, merchant):
    workspace = merchant.tenant.workspace
    type(workspace).objects.filter(pk=workspace.pk).update(locale="id")
    attempt = shop.paid()
    shop.fake.break_next("refund", "lost")
    refund, shop.fake.refund_refusal = shop.refund(attempt).ok, "INSUFFICIENT_BALANCE"

    sweep_later(minutes=2)

    page = signed_in(merchant, locale="id").get(f"/dashboard/payments/{refund['paymentId']}").text
    for text in (page, Message.unscoped.get(source_type="failed_refund").text):
        assert "Saldo Anda di penyedia tidak mencukupi." in text
    assert merchant.get(f"/refunds/{refund['id']}").ok["failureMessage"] == "Xendit says INSUFFICIENT_BALANCE"


@pytest.mark.parametrize(
    ("code", "message", "shown", "customer_may_read"),
    [
        ("insufficient_balance", "Insufficient balance", NO_FUNDS, True),
        ("deny", "Do not honour", "Bank menolak kartu ini.", True),
        ("deny", "The payment was declined.", "Pembayaran ditolak.", False),
        ("deny", "Code 57", "Pembayaran ditolak. Rincian: “Code 57”", False),
        ("declined", "PayPal declined the payment.", "PayPal menolak pembayaran ini.", True),
        ("stolen_card", "Stolen card", "Kartu ini dilaporkan hilang atau dicuri.", False),
        ("provider_error", "The saved method was removed.", "Kartu tersimpan sudah dihapus.", True),
        (
            "provider_error",
            "The provider could not be reached: [Errno 111]",
            "Penyedia tidak dapat dihubungi.",
            False,
        ),
        ("expired", None, "Waktu pembayaran sudah habis.", True),
    ],
)
def test_what_earlier_releases_stored_is_translated_too(code, message, shown, customer_may_read):
    with translation.override("id"):
        assert payment_failure(code, message) == shown
        assert reason_for_customer(code, message) == (shown if customer_may_read else None)


def test_one_stored_in_indonesian_reads_in_english():
    assert refund_failure("released", "Dilepas.") == "Released after no answer from the provider."


def test_a_refused_channel_is_shown_until_the_merchant_chooses_again(shop, merchant, owner):
    shop.fake.inactive = {"OVO"}
    shop.start(("ewallet", ""))
    assert XENDIT in Message.unscoped.get(source_type="refused_channel").text
    assert "Channel refused" in owner.get("/dashboard/settings/payments").text
    assert "Xendit refused OVO" in owner.get(XENDIT).text
    assert "Tick at least one channel" in send(owner, XENDIT, shows_choices="True").text

    page = send(owner, XENDIT, shows_choices="True", channels=["QRIS", "DANA"], skip_three_ds="on").text

    assert ("refused" in page, page.count(" checked")) == (False, 3)
    assert merchant.get("/adapters").ok["xendit"]["publicConfig"] == {
        "channels": ["QRIS", "DANA"],
        "skipThreeDs": True,
    }
    send(owner, XENDIT, shows_choices="True", channels=["QRIS"])
    assert merchant.get("/adapters").ok["xendit"]["publicConfig"] == {
        "channels": ["QRIS"],
        "skipThreeDs": False,
    }
