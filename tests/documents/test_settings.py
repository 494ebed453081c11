import pytest


def test_only_given_settings_change_and_null_restores_a_default(merchant):
    before = merchant.get("/checkout/settings").data
    changes = {"brandAccentColor": "#A16207", "businessTaxId": "0012", "timeZone": "Asia/Makassar"}
    receipt = {"showTax": True, "taxRate": 0.12, "footerText": "No returns"}

    after = merchant.patch("/checkout/settings", {**changes, "receiptTemplate": receipt}).data

    assert after == {**before, **changes, "receiptTemplate": {**before["receiptTemplate"], **receipt}}
    cleared = {**dict.fromkeys(changes), "brandName": None, "receiptTemplate": dict.fromkeys(receipt)}
    assert merchant.patch("/checkout/settings", cleared).data == before


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"brandAccentColor": "red;}"}, "brandAccentColor"),
        ({"brandLogoUrl": "https://cdn.example/logo.png"}, "brandLogoUrl"),
        ({"brandLogoUrl": f"/api/v1/files/{'0' * 64}.png"}, "brandLogoUrl"),
        ({"timeZone": "../etc/passwd"}, "timeZone"),
        ({"receiptTemplate": {"taxRate": 11}}, "receiptTemplate.taxRate"),
        ({"receiptTemplate": {"taxRate": 0.1234567}}, "receiptTemplate.taxRate"),
    ],
)
def test_bad_settings_are_refused_by_name(merchant, changes, field):
    assert merchant.patch("/checkout/settings", changes).error["field"] == field
