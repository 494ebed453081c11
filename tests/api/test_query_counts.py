import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.merchant import LINE
from tests.support.routes import api_routes
from tests.support.samples import Records, missing_sample, sample_request

LISTS = [route for route in api_routes() if route.is_list and route.prefix == "/v1"]


def counted(merchant, *request):
    """The answer's data, and how many queries it took."""
    # A key's use is noted once a minute, and this keeps that write out of the count.
    merchant.request(*request)
    with CaptureQueriesContext(connection) as queries:
        data = merchant.request(*request).ok
    return data, len(queries)


def lengthen_invoices(merchant, records):
    """A second credit note and a second payment, for the lists that belong to one invoice."""
    paid = f"/invoices/{records.paid_invoice}"
    assert merchant.post(f"/invoices/{records.open_invoice}/credit-notes", {"amount": 1, "reason": "Late"}).ok
    assert merchant.post(f"{paid}/payments/{records.payment_of_invoice}/reverse").ok
    assert merchant.post(f"{paid}/pay").ok


def test_the_lists_are_found():
    assert {"GET /invoices", "GET /ledger/balances"} <= {route.name for route in LISTS}


def test_a_longer_list_takes_no_more_queries(merchant):
    records = Records(merchant)
    records.one_of_everything()
    requests = {str(route): sample_request(route, records) for route in LISTS}
    before = {route: counted(merchant, *request) for route, request in requests.items()}

    for currency in ("USD", "JPY", "SGD"):
        Records(merchant, currency).one_of_everything()
    lengthen_invoices(merchant, records)

    for route, (short, queries_for_short) in before.items():
        long, queries_for_long = counted(merchant, *requests[route])
        assert len(long) > len(short) > 0, missing_sample(
            f"{route} did not grow", "Records.one_of_everything"
        )
        assert queries_for_long == queries_for_short, route


@pytest.mark.parametrize("path", ["/invoices", "/invoices/{id}"])
def test_reading_invoices_takes_three_queries(merchant, path):
    """The key, the invoices, and their lines."""
    invoices = [merchant.invoice(status, lines=[LINE] * 5) for status in ("draft", "open", "paid")]
    _, queries = counted(merchant, "GET", path.format(**invoices[-1]))
    assert queries == 3
