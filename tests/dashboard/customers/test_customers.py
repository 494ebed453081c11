from dashboard.paging import PAGE_SIZE
from plugipay.customers.services.save import create_customer
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.dashboard import filled


def names(response):
    return [customer.name for customer in response.context["page"].rows]


def test_search_finds_every_word_in_any_detail(merchant, owner):
    merchant.customer(name="PT Kopi 100% Nusantara", email="ap@nusa.example")
    merchant.customer(name="Kopi Senja", phone="0812 555")

    def found(text):
        return names(owner.get("/dashboard/customers", {"q": text}))

    assert found("kopi NUSA.example") == found("%") == ["PT Kopi 100% Nusantara"]
    assert found("555\0") == ["Kopi Senja"]


def test_paging_goes_both_ways(merchant, owner):
    tenant = merchant.tenant
    for number in range(PAGE_SIZE + 1):
        create_customer(tenant, {"name": str(number)}, actor=SYSTEM)

    first = owner.get("/dashboard/customers")
    second = owner.get("/dashboard/customers", {"before": first.context["page"].older})
    again = owner.get("/dashboard/customers", {"after": second.context["page"].newer})

    assert len({*names(first), *names(second)}) == PAGE_SIZE + 1
    assert (names(again), again.context["page"].newer, second.context["page"].older) == (
        names(first),
        None,
        None,
    )


def test_the_page_shows_the_balance_and_history(merchant, owner):
    receipt = merchant.receipt(tax=1)
    unpaid = merchant.invoice(customerId=receipt["customerId"], tax=2)
    merchant.invoice(tax=3)

    page = owner.get(f"/dashboard/customers/{receipt['customerId']}")

    [(owed, paid)] = page.context["balances"]
    assert (owed.outstanding, paid) == (5_000_002, 5_000_001)
    assert (unpaid["number"] in page.text, receipt["number"] in page.text) == (True, True)
    assert "Rp5.000.002" in owner.get("/dashboard/customers").text


def test_editing_keeps_what_the_form_does_not_show(merchant, owner):
    customer = merchant.customer(externalId="crm-1", metadata={"a": "b"})
    path = f"/dashboard/customers/{customer['id']}/edit"

    refused = owner.post(path, {"name": "Kept as typed", "email": "nobody"})
    owner.post(path, {"name": "Ayu", "address": "Jl. Braga\r\nBandung", "locale": "id"})

    assert ("Kept as typed" in refused.text, list(refused.context["form"].errors)) == (True, ["email"])
    saved = merchant.get(f"/customers/{customer['id']}").data
    changed = {"name": "Ayu", "email": None, "address": "Jl. Braga\nBandung", "locale": "id"}
    assert saved == {**customer, **changed, "updatedAt": saved["updatedAt"]}


def test_only_a_customer_with_no_history_is_deleted(merchant, owner):
    billed = merchant.invoice()["customerId"]
    unused = owner.post("/dashboard/customers/new", filled(name="Mistake"))["Location"]

    owner.post(f"{unused}/delete")
    refused = owner.post(f"/dashboard/customers/{billed}/delete", follow=True)

    assert "has billing history" in refused.text
    assert [customer["id"] for customer in merchant.get("/customers").data] == [billed]
