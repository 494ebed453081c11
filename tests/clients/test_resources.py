import base64
from io import BytesIO

import pytest
from PIL import Image

from tests.support.published_client import ClientError


def png():
    file = BytesIO()
    Image.new("RGB", (60, 30), "teal").save(file, "PNG")
    return file.getvalue()


def pages(list_call):
    found = [list_call(limit=2)]
    while found[-1]["has_more"]:
        found.append(list_call(limit=2, cursor=found[-1]["cursor"]))
    assert found[-1]["cursor"] is None
    return [[row["id"] for row in page["data"]] for page in found]


def test_customers(sdk):
    made = sdk.customers.create(name="Budi Ünïcode", email="budi+toko@customer.example", metadata={"a": "1"})
    sdk.customers.create(name="Someone else")
    changed = sdk.customers.update(made["id"], phone="+62812345678")
    assert (changed["name"], changed["phone"], changed["metadata"]) == (
        made["name"],
        "+62812345678",
        {"a": "1"},
    )
    assert sdk.customers.get(made["id"]) == changed
    assert sdk.customers.list(email="budi+toko@customer.example")["data"] == [changed]


def test_a_customer_without_history_can_be_deleted(current_sdk):
    current_sdk.customers.delete(current_sdk.customers.create(name="Typo")["id"])
    assert current_sdk.customers.list()["data"] == []


def test_a_bearer_secret_works_like_a_signature(installation, live_key, current_package, current_sdk):
    bearer = current_package.client(base_url=installation.url, api_key=live_key.secret)
    made = bearer.customers.create(name="Sari")
    assert bearer.customers.list()["data"] == current_sdk.customers.list()["data"] == [made]

    with pytest.raises(ClientError, match="401 invalid_key"):
        current_package.client(base_url=installation.url, api_key=live_key.key_id).customers.list()


def test_every_list_pages_to_its_end(sdk, new_invoice):
    ids = [sdk.invoices.pay(new_invoice(status="open")["id"])["id"] for _ in range(3)]
    for number in range(3):
        sdk.customers.create(name=f"Customer {number}")

    assert pages(sdk.invoices.list) == [[ids[2], ids[1]], [ids[0]]]
    assert [len(page) for page in pages(sdk.customers.list)] == [2, 2]
    for resource in (sdk.customers, sdk.receipts, sdk.ledger, sdk.events):
        # Workers add events meanwhile, so compare from the row at which paging began.
        paged = [row for page in pages(resource.list) for row in page]
        whole = [row["id"] for row in resource.list(limit=100)["data"]]
        assert len(paged) >= 3
        assert paged == whole[whole.index(paged[0]) :]


def test_settings_reach_the_hosted_page(sdk, new_invoice, visitor):
    changed = sdk.checkout_settings.update({"brandName": "Toko Mawar", "receiptTemplate": {"taxRate": 0.12}})
    assert (changed["brandName"], changed["receiptTemplate"]["taxRate"]) == ("Toko Mawar", 0.12)
    assert sdk.checkout_settings.get() == changed
    assert "Toko Mawar" in visitor.get(new_invoice(status="open")["hostedInvoiceUrl"]).text


def test_a_logo_is_uploaded_and_served(sdk, package, visitor):
    if package.distribution == "plugipay":
        upload = sdk.uploads.image(
            filename="logo.png", mime="image/png", base64=base64.b64encode(png()).decode()
        )
    else:
        upload = sdk.uploads.image(png(), filename="logo.png")
    logo_url = sdk.checkout_settings.update({"brandLogoUrl": upload["url"]})["brandLogoUrl"]
    assert Image.open(BytesIO(visitor.get(logo_url).content)).size == (60, 30)


def test_templates(sdk, package, new_invoice, visitor):
    config = "document" if package.distribution == "plugipay" else "config"
    made = sdk.templates.create(kind="invoice", name="Plain", **{config: {"footerText": "First"}})
    sdk.templates.update(made["id"], **{config: {"footerText": "Sampai jumpa"}})
    copy = sdk.templates.duplicate(made["id"], name="Friendly")
    assert sdk.templates.make_default(copy["id"])["isDefault"]
    sdk.templates.delete(made["id"])

    assert sdk.templates.list(kind="invoice") == [sdk.templates.get(copy["id"])]
    assert sdk.templates.get(copy["id"])["name"] == "Friendly"
    assert "Sampai jumpa" in visitor.get(new_invoice(status="open")["hostedInvoiceUrl"]).text
    assert (
        "Hatur nuhun"
        in sdk.templates.preview(kind="receipt", **{config: {"footerText": "Hatur nuhun"}})["html"]
    )
