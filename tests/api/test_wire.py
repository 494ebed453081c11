import pytest
import time_machine
from django.test import Client

from tests.support.merchant import Merchant


def test_both_prefixes_answer(merchant):
    customer = merchant.customer()

    assert merchant.get("/v1/customers").data == merchant.get("/api/v1/customers").data == [customer]


@pytest.mark.parametrize("path", ["/v1/nothing", "/api/v1/", "/v1/invoices/", "/v1/invoices/a%00b"])
def test_an_unknown_route_gets_the_envelope(merchant, path):
    answer = merchant.get(path)

    assert answer.refusal == (404, "not_found")
    assert answer.meta["requestId"] == answer.headers["X-Request-Id"]


@pytest.mark.parametrize("method", ["DELETE", "OPTIONS", "BREW"])
def test_a_wrong_method_gets_the_envelope(merchant, method):
    answer = merchant.request(method, "/invoices/inv_1")

    assert (*answer.refusal, answer.headers["Allow"]) == (405, "method_not_allowed", "GET, PATCH")


def test_a_crash_gets_the_envelope_and_leaves_nothing_behind(merchant, monkeypatch):
    body = merchant.invoice_body(status="open")
    with monkeypatch.context() as patch:
        patch.setattr("invoices.services.create.post_issue", lambda invoice: 1 / 0)
        assert merchant.post("/invoices", body, key="k").refusal == (500, "internal_error")

    assert merchant.post("/invoices", body, key="k").data["number"].endswith("-0001")


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b"null",
        b'{"name": NaN}',
        b'{"name": "\\ud800"}',
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"a":' + b"9" * 9000 + b"}",
    ],
    ids=range(8),
)
def test_broken_json_is_a_400(merchant, body):
    assert merchant.post("/customers", body).refusal == (400, "VALIDATION_ERROR")


@pytest.mark.parametrize("content_type", ["application/json", "", "application/x-www-form-urlencoded"])
def test_an_empty_body_is_an_empty_object_and_json_needs_no_content_type(merchant, content_type):
    assert merchant.post("/customers", b"", content_type=content_type).status == 201
    assert (
        merchant.post("/customers", b'\xef\xbb\xbf{"name": "A"}', content_type=content_type).data["name"]
        == "A"
    )


def test_the_body_limit(merchant):
    assert merchant.post("/customers", b"{}".ljust(2 * 2**20)).status == 201
    answer = merchant.post("/customers", b"{}".ljust(2 * 2**20 + 1))
    assert (answer.status, "2 MiB" in answer.error["message"]) == (413, True)


def test_the_rate_limit_counts_each_workspace_and_mode_by_the_second(merchant, settings):
    settings.RATE_LIMIT = 2
    with time_machine.travel(1_800_000_000, tick=False) as clock:
        answers = [caller.get("/customers") for caller in (merchant, merchant.with_key(), merchant)]

        assert [answer.headers["X-RateLimit-Remaining"] for answer in answers] == ["1", "0", "0"]
        assert (*answers[2].refusal, answers[2].headers["Retry-After"]) == (429, "rate_limited", "1")
        assert merchant.with_key(mode="live").get("/customers").status == 200
        assert Merchant.create().get("/customers").status == 200
        clock.shift(1)
        assert merchant.get("/customers").status == 200


def test_the_reference_page_lists_every_operation(client):
    page = client.get("/v1/docs").content.decode()

    for route, operations in client.get("/v1/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            assert operation["summary"]
            assert f"<b>{method.upper()}</b> {route}</p>" in page


@pytest.mark.parametrize("due", ["2027-06-15+07:00", "2027-06-15-05:00", "20270615+0700"])
def test_a_dates_offset_is_not_read_as_its_time(merchant, due):
    answer = merchant.post("/invoices", merchant.invoice_body(dueAt=due))

    assert (answer.status, answer.error["field"]) == (400, "dueAt")


@pytest.mark.parametrize(
    ("since", "status"), [("20270615", 400), ("2027", 400), ("0", 200), ("1800000000", 200)]
)
def test_a_date_without_dashes_is_not_read_as_epoch_seconds(merchant, since, status):
    assert merchant.get(f"/invoices?createdAfter={since}").status == status


def test_an_address_that_mail_would_decode_into_another_is_refused(merchant):
    answer = merchant.post("/customers", {"email": "=?utf-8?q?budi?=@buyer.example"})

    assert (answer.status, answer.error["field"]) == (400, "email")


@pytest.mark.parametrize(
    ("path", "field"),
    [
        ("/invoices?customerId=", "customerId"),
        ("/invoices?customer_id=cus_1", "customer_id"),
        ("/receipts?sourceID=inv_1", "sourceID"),
        ("/customers?email=%20", "email"),
        ("/customers?externalId=", "externalId"),
    ],
)
def test_an_empty_or_misspelt_filter_does_not_list_everyone(merchant, path, field):
    answer = merchant.get(path)

    assert (answer.status, answer.error["field"]) == (400, field)


def test_other_empty_or_unknown_parameters_are_ignored_by_a_filter(merchant):
    invoice = merchant.invoice()

    assert merchant.get("/invoices?cursor=&limit=&status=&_=1").data == [invoice]


@pytest.mark.parametrize("path", ["/v1/docs", "/api/v1/openapi.json"])
def test_a_wrong_method_on_the_reference_gets_the_envelope(path):
    response = Client(enforce_csrf_checks=True).post(path)

    assert (response.status_code, response.json()["error"]["code"]) == (405, "method_not_allowed")
