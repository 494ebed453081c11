from decimal import Decimal

import pytest

TAX, PAYMENTS = "/dashboard/settings/tax", "/dashboard/settings/payments"
ON = {"tax_enabled": "on", "tax_label": "PPN"}


@pytest.mark.parametrize(
    ("typed", "rate"),
    [("12", "0.12"), (" 11 % ", "0.11"), ("11,5", "0.115"), ("1.1", "0.011"), ("0,5%", "0.005")],
)
def test_a_rate_is_read_as_typed(owner, merchant, typed, rate):
    owner.post(TAX, {**ON, "tax_rate": typed})
    assert (merchant.workspace.tax_enabled, merchant.workspace.tax_rate) == (True, Decimal(rate))
    shown = owner.get(TAX).context["form"]["tax_rate"]
    assert shown.field.clean(shown.value()) == Decimal(rate)


@pytest.mark.parametrize(
    ("typed", "error"),
    [("0.11", "11% or 0.11%"), ("101", "0 to 100"), ("-1", "0 to 100"), ("0", "above zero")],
)
def test_an_unclear_rate_is_refused(owner, merchant, typed, error):
    assert error in owner.post(TAX, {**ON, "tax_rate": typed}).context["form"].errors["tax_rate"][0]
    assert not merchant.workspace.tax_enabled


def test_the_example_agrees_with_a_real_receipt(owner, merchant):
    example = owner.post(f"{TAX}/example", {**ON, "tax_rate": "12"}).text
    assert "You bill Rp1.120.000" in example
    assert "includes Rp120.000 of PPN at 12%" in example
    assert not merchant.workspace.tax_enabled
    owner.post(TAX, {**ON, "tax_rate": "12"})
    receipt = merchant.receipt(lines=[{"description": "Kopi", "quantity": 1, "unitAmount": 1_120_000}])
    assert receipt["taxAmount"] == 120_000


def test_the_meaning_of_pay_can_be_chosen(owner, merchant):
    owner.post(f"{PAYMENTS}/pay-mode", {"default_pay_mode": "charge"})
    assert "valid choice" in owner.post(f"{PAYMENTS}/pay-mode", {"default_pay_mode": "other"}).text
    assert merchant.workspace.default_pay_mode == "charge"


def test_links_can_be_made_private_and_public_again(owner, merchant):
    owner.post(f"{PAYMENTS}/links", {"private_links": "on"})
    private = merchant.with_key(mode="live").invoice()
    assert merchant.get("/checkout/settings").ok["privateLinks"] is True
    owner.post(f"{PAYMENTS}/links")
    public = merchant.invoice()
    assert [each["id"] in each["hostedInvoiceUrl"] for each in (private, public)] == [False, True]
