import re

import pytest
import time_machine

from tests.support.merchant import LINE


def test_the_server_computes_totals_and_keeps_the_memo_as_metadata(merchant):
    lines = [LINE, {"description": "Travel", "quantity": 3, "unitAmount": 100_000}]
    body = merchant.invoice_body(
        lines=lines, discount=300_000, tax=550_000, memo="PO-42", metadata={"a": "b"}
    )

    answer = merchant.post("/invoices", {**body, "currency": "idr", "total": 1})

    invoice = answer.data
    assert answer.status == 201
    assert (invoice["subtotal"], invoice["total"], invoice["amountDue"]) == (5_300_000, 5_550_000, 5_550_000)
    assert [line["amount"] for line in invoice["lines"]] == [5_000_000, 300_000]
    assert (invoice["status"], invoice["currency"]) == ("draft", "IDR")
    assert (invoice["issuedAt"], invoice["hostedInvoiceUrl"], invoice["dueAt"]) == (None, None, None)
    assert invoice["metadata"] == {"a": "b", "memo": "PO-42"}
    assert invoice["arn"] == f"arn:plugipay:{merchant.workspace_id}:invoice:{invoice['id']}"
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", invoice["createdAt"])
    assert merchant.get(f"/invoices/{invoice['id']}").data == invoice


def test_an_invoice_created_open_is_issued_at_once(merchant):
    invoice = merchant.invoice("open")

    assert invoice["issuedAt"] == invoice["createdAt"]
    assert invoice["hostedInvoiceUrl"] == f"http://testserver/c/{invoice['id']}"
    assert merchant.event_types() == ["invoice.created", "invoice.finalized"]


def test_a_discount_never_makes_the_total_negative(merchant):
    assert merchant.invoice(discount=9_000_000)["total"] == 0
    assert merchant.get("/ledger").data == []


def test_a_line_may_give_its_unit_price_as_amount(merchant):
    lines = [{"description": "A", "amount": 700}, {"description": "B", "amount": 50, "quantity": 4}]

    created = merchant.invoice(lines=lines)["lines"]

    assert [(line["quantity"], line["unitAmount"], line["amount"]) for line in created] == [
        (1, 700, 700),
        (4, 50, 200),
    ]


def test_numbers_run_on_across_months_in_utc_and_apart_for_each_mode(merchant):
    with time_machine.travel("2026-12-31T23:59:00Z"):
        first = merchant.invoice("void")
    assert merchant.post("/invoices", merchant.invoice_body(templateId="tpl_none")).status == 404
    with time_machine.travel("2027-01-01T00:01:00Z"):
        second, live = merchant.invoice("draft"), merchant.with_key(mode="live").invoice()

    assert [first["number"], second["number"]] == ["PLGP-2026-12-0001", "PLGP-2027-01-0002"]
    assert live["number"] == "PLGP-2027-01-0001"


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("2026-06-15", "2026-06-15T16:59:59.999Z"),
        ("2026-06-15T10:00:00", "2026-06-15T10:00:00.000Z"),
        ("2026-06-15T10:00:00+07:00", "2026-06-15T03:00:00.000Z"),
        ("2026-06-15T10:00:00.123456Z", "2026-06-15T10:00:00.123Z"),
    ],
)
def test_due_dates(merchant, given, stored):
    assert merchant.invoice(dueAt=given)["dueAt"] == stored


@pytest.mark.parametrize(
    ("fields", "at_fault"),
    [
        ({"lines": []}, "lines"),
        ({"lines": [LINE] * 1001}, "lines"),
        ({"lines": [LINE, LINE, {**LINE, "quantity": 0}]}, "lines[2].quantity"),
        *(
            ({"lines": [{**LINE, "unitAmount": bad}]}, "lines[0].unitAmount")
            for bad in (True, 1.5, "5", -1, None)
        ),
        ({"lines": [{**LINE, "amount": 1}]}, "lines[0].amount"),
        ({"lines": [{"description": "A", "unitAmount": 1}]}, "lines[0].quantity"),
        *(
            ({"lines": [{**LINE, "description": bad}]}, "lines[0].description")
            for bad in (" ", "x" * 256, "a\0", 5)
        ),
        ({"lines": [{**LINE, "quantity": 10**15}]}, "lines[0].quantity"),
        ({"lines": [{**LINE, "unitAmount": 10**15}] * 2}, "lines"),
        ({"tax": 10**15}, "tax"),
        ({"discount": 10**400}, "discount"),
        ({"currency": "RUPIAH"}, "currency"),
        ({"status": "paid"}, "status"),
        ({"memo": "x" * 501}, "memo"),
        *(({"dueAt": bad}, "dueAt") for bad in ("15/06/2026", "2026-02-30", "9999-12-31", 1781481600)),
        ({"dueDate": "2026-06-15"}, "dueDate"),
        ({"metadata": {"a": 1}}, "metadata.a"),
        ({"metadata": {"k" * 41: "v"}}, f"metadata.{'k' * 41}"),
        ({"metadata": {str(key): "v" for key in range(51)}}, "metadata"),
    ],
)
def test_bad_input_is_refused_by_name(merchant, fields, at_fault):
    answer = merchant.post("/invoices", merchant.invoice_body(**fields))

    assert (*answer.refusal, answer.error["field"]) == (400, "VALIDATION_ERROR", at_fault)
    assert merchant.get("/invoices").data == []


def test_the_limits_themselves_are_allowed(merchant):
    invoice = merchant.invoice(lines=[{**LINE, "unitAmount": 10**12}] * 1000)

    assert (len(invoice["lines"]), invoice["total"]) == (1000, 10**15)


def test_the_customer_and_template_must_exist(merchant):
    receipt_template = merchant.post("/templates", {"kind": "receipt", "name": "R"}).ok
    for fields in ({"customerId": "cus_none"}, {"templateId": receipt_template["id"]}):
        answer = merchant.post("/invoices", merchant.invoice_body(**fields))
        assert (*answer.refusal, answer.error["field"]) == (404, "not_found", *fields)


def test_lines_can_be_read_and_sent_back(merchant):
    line = {"description": "Latte", "quantity": 2, "unitAmount": 90_000}
    draft = merchant.invoice("draft", lines=[line])
    path = f"/invoices/{draft['id']}"

    assert merchant.patch(path, {"lines": [*draft["lines"], LINE]}).ok["total"] == 5_180_000
    for unclear in ({**draft["lines"][0], "amount": 7}, {**line, "amount": 180_000}):
        assert merchant.patch(path, {"lines": [unclear]}).error["field"] == "lines[0].amount"
