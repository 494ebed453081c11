import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pydantic.alias_generators import to_snake

from payments.offers import payment_options
from tests.dashboard.payments.scenes import png, send
from tests.support.paying import BANK
from tests.support.providers.midtrans import FakeMidtrans
from tests.support.providers.paypal import FakePayPal
from tests.support.providers.xendit import FakeXendit

TAB = "/dashboard/settings/payments"


def offered(merchant):
    return {option.offer.method: option.adapter for option in payment_options(merchant.tenant, 50_000, "IDR")}


@pytest.mark.parametrize("fake_class", [FakeXendit, FakeMidtrans, FakePayPal])
def test_a_provider_is_connected_tested_and_switched_off(merchant, owner, run_fake, fake_class):
    fake = run_fake(fake_class)
    url = f"{TAB}/{fake.kind}"
    send(owner, url, **{to_snake(name): value for name, value in fake.wrong_settings.items()})
    assert "The connection failed" in send(owner, f"{url}/check").text

    typed = {to_snake(name): value for name, value in fake.settings.items()}
    page = send(owner, url, **{name: f" {value}\n" for name, value in typed.items()}).text
    assert merchant.get("/adapters").ok[fake.kind]["callbackUrl"] in page
    assert not any(secret in page for secret in fake.secrets)
    send(owner, f"{url}/off")
    assert merchant.get("/adapters").ok[fake.kind]["status"] == "disabled"

    send(owner, url, **{name: "" if value in fake.secrets else value for name, value in typed.items()})
    assert "The connection works" in send(owner, f"{url}/check").text
    assert merchant.get("/adapters").ok[fake.kind]["status"] == "active"


def test_a_key_of_the_other_mode_is_refused_and_not_echoed(merchant, owner):
    answer = send(owner, f"{TAB}/xendit", secret_key="xnd_production_abc123")
    assert "moves real money" in answer.context["form"].errors["secret_key"][0]
    assert "abc123" not in answer.text
    assert merchant.get("/adapters").ok == {}


def test_bank_accounts_and_a_qris_image_are_saved_kept_and_removed(merchant, owner):
    url, account = f"{TAB}/manual", {f"{part}_0": value for part, value in BANK.items()}
    assert "Add a bank account or" in send(owner, url).text
    assert set(send(owner, url, bankName_0="BCA").context["form"].errors) == {
        "accountNumber_0",
        "accountHolder_0",
    }
    assert "not a readable" in send(owner, url, **account, qris=SimpleUploadedFile("q.png", b"no")).text

    send(owner, url, **account, qris=SimpleUploadedFile("q.png", png()))
    send(owner, url, **account, bankName_1="", instructions="Tulis nomor faktur")
    saved = merchant.get("/adapters").ok["manual"]["publicConfig"]
    assert saved["bankAccounts"] == [{**BANK, "currency": "IDR"}]
    assert (saved["instructions"], offered(merchant)["qris"]) == ("Tulis nomor faktur", "manual")

    send(owner, url, **account, remove_0="on", remove_qris="on")
    assert merchant.get("/adapters").ok["manual"]["status"] == "disabled"


def test_methods_and_their_providers_are_chosen(merchant, owner):
    assert merchant.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]}).ok
    send(owner, f"{TAB}/methods", bank_transfer="on", card="on")
    assert offered(merchant) == {"bank_transfer": "manual", "card": "sandbox"}
    send(owner, f"{TAB}/methods", bank_transfer="on", bank_transfer_through="sandbox")
    assert offered(merchant) == {"bank_transfer": "sandbox"}
