import pytest

from invoices.models import Invoice
from plugipay.customers.selectors import search_customers
from plugipay.search.documents import customer_matches


@pytest.mark.parametrize("are_many", [False, True])
def test_the_search_index_follows_changes_and_takes_any_text(merchant, monkeypatch, are_many):
    if are_many:
        monkeypatch.setattr("plugipay.customers.selectors.MAX_CANDIDATES", 0)
        monkeypatch.setattr("plugipay.search.documents.MAX_LISTED_CUSTOMERS", 0)
    kept, gone = (merchant.customer(name=name, email=None)["id"] for name in ("Budi Santoso", "Budi Hartono"))
    invoice_id = merchant.invoice("draft", customerId=kept)["id"]
    merchant.invoice("draft")
    assert merchant.patch(f"/customers/{kept}", {"name": 'Budi "Kopi" 100% NEAR(x*'}).ok
    merchant.request("DELETE", f"/customers/{gone}")

    def found(text):
        customers = [customer.id for customer in search_customers(merchant.tenant, text)]
        invoices = Invoice.within(merchant.tenant).filter(customer_matches(merchant.tenant, text))
        return customers, [invoice.id for invoice in invoices]

    for text in ("UDI", '"kopi"', "0% bu", "NEAR(x*", 'pi"', kept):
        assert found(text) == ([kept], [invoice_id]), text
    for text in ("santoso", "hartono", "budi OR teh", "b_di", '"""'):
        assert found(text) == ([], []), text
