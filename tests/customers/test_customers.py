import pytest


def test_create_read_and_update(merchant):
    fields = {"phone": "+62 812 0000", "address": "Jl. Braga 1\nBandung", "taxId": "0012", "locale": "id"}
    customer = merchant.customer(**fields, metadata={"tier": "gold"})
    path = f"/customers/{customer['id']}"
    assert customer.items() >= fields.items()

    updated = merchant.patch(path, {"name": " Alice W. ", "phone": None, "taxId": ""}).ok

    changed = {"name": "Alice W.", "phone": None, "taxId": None, "updatedAt": updated["updatedAt"]}
    assert merchant.get(path).data == updated == {**customer, **changed}


def test_filters(merchant):
    alice, bob = merchant.customer(), merchant.customer(email="Bob@buyer.example", externalId="crm-7")

    assert merchant.get("/customers?email=bob@BUYER.example").data == [bob]
    assert merchant.get("/customers?externalId=crm-7").data == [bob]
    assert merchant.get(f"/customers?createdAfter={alice['createdAt']}&order=asc").data == [alice, bob]
    assert merchant.get("/customers?createdAfter=2999-01-01").data == []


def test_an_external_id_is_unique_within_a_mode(merchant):
    merchant.customer(externalId="crm-7")

    assert merchant.post("/customers", {"externalId": "crm-7"}).refusal == (409, "conflict")
    assert merchant.with_key(mode="live").post("/customers", {"externalId": "crm-7"}).status == 201


def test_only_a_customer_with_no_history_can_be_deleted(merchant):
    unused, billed = merchant.customer()["id"], merchant.invoice("draft")["customerId"]

    assert merchant.delete(f"/customers/{billed}").refusal == (409, "conflict")
    assert merchant.delete(f"/customers/{unused}").data == {"id": unused, "deleted": True}
    assert merchant.get(f"/customers/{unused}").status == 404


def test_paging_survives_deleting_the_cursor(merchant):
    first, last = sorted(merchant.customer()["id"] for _ in range(2))
    cursor = merchant.get("/customers?limit=1").meta["cursor"]

    merchant.delete(f"/customers/{last}")

    assert [customer["id"] for customer in merchant.get(f"/customers?cursor={cursor}").data] == [first]


@pytest.mark.parametrize(
    "fields",
    [{"email": "nobody"}, {"email": "a@b.example\r\nBcc: c@d.example"}, {"locale": "fr"}, {"name": 7}],
)
def test_bad_input_is_refused_by_name(merchant, fields):
    assert [merchant.post("/customers", fields).error["field"]] == list(fields)
