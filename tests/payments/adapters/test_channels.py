"""Choosing a provider's channels, and hearing of one that it refuses."""

import pytest

from payments.offers import payment_options
from plugipay.mail.models import Message
from tests.payments.adapters.shop import Shop
from tests.support.providers.midtrans import FakeMidtrans
from tests.support.providers.xendit import FakeXendit

WALLET = ("ewallet", "")


def refused(shop):
    return shop.merchant.get("/adapters").ok[shop.fake.kind]["refusedChannels"]


def notices():
    return list(Message.unscoped.filter(source_type="refused_channel").values_list("subject", flat=True))


@pytest.mark.parametrize(
    ("provider", "channels", "field"),
    [
        (FakeXendit, ["BNI_VIRTUAL_ACCOUNT", "SHOPEEPAY"], "allowed_payment_channels"),
        (FakeMidtrans, ["bni_va", "shopeepay"], "enabled_payments"),
    ],
)
def test_only_the_chosen_channels_are_offered(merchant, run_fake, provider, channels, field):
    fake = run_fake(provider)
    fake.connect(merchant, {**fake.settings, "channels": channels})
    # As the SDKs send it, with no channels.
    assert fake.connect(merchant)["publicConfig"]["channels"] == channels

    options = [
        each.offer for each in payment_options(merchant.tenant, 150_000, "IDR") if each.adapter == fake.kind
    ]
    Shop(merchant, fake).start(WALLET)

    assert [(offer.method, offer.channel) for offer in options] == [("va", "bni"), WALLET]
    assert fake.sent("start")[0].json[field] == channels[1:]
    assert fake.connect(merchant, {**fake.settings, "channels": None})["publicConfig"]["channels"] is None
    for wrong, named in ((["LINKAJA"], "channels[0]"), ([], "channels")):
        answer = merchant.request("PUT", f"/adapters/{fake.kind}", {**fake.settings, "channels": wrong})
        assert (answer.status, answer.error["field"]) == (400, named)


@pytest.mark.parametrize("inactive", [["OVO"], ["DANA", "SHOPEEPAY"]])
def test_a_wallet_that_is_not_activated_leaves_the_others_working(merchant, run_fake, inactive):
    shop = Shop(merchant, run_fake(FakeXendit))
    shop.fake.inactive = set(inactive)

    shop.paid(WALLET)
    shop.paid(WALLET)

    working = {"DANA", "OVO", "SHOPEEPAY"} - set(inactive)
    assert [set(order["allowed_payment_channels"]) for order in shop.fake.orders] == [working] * 2
    assert (refused(shop), len(notices())) == (inactive, 1)


@pytest.mark.parametrize(
    ("provider", "inactive", "code"),
    [(FakeXendit, "BNI_VIRTUAL_ACCOUNT", "BNI_VIRTUAL_ACCOUNT"), (FakeMidtrans, "bni", "bni_va")],
)
def test_the_merchant_hears_once_of_a_refusal_which_ends_when_it_works(
    merchant, run_fake, provider, inactive, code
):
    shop = Shop(merchant, run_fake(provider))
    shop.fake.inactive = {inactive}

    assert [shop.start(("va", "bni")).failure_code for _ in range(2)] == ["provider_error"] * 2
    shop.paid()
    (subject,) = notices()
    assert (refused(shop), "refused BNI Virtual Account" in subject) == ([code], True)

    shop.fake.inactive = set()
    shop.paid(("va", "bni"))
    assert refused(shop) == []
