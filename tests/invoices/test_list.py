import pytest

from tests.support.subscribing import in_trial


def ids(answer):
    return [item["id"] for item in answer.ok]


def test_filters(merchant):
    draft, paid = merchant.invoice("draft"), merchant.invoice("paid")
    attached = merchant.invoice(**in_trial(merchant, customerId=draft["customerId"]))

    assert ids(merchant.get("/invoices")) == [attached["id"], paid["id"], draft["id"]]
    assert ids(merchant.get("/invoices?status=draft,paid&order=asc")) == [draft["id"], paid["id"]]
    assert ids(merchant.get("/invoices?status=draft&status=paid")) == [paid["id"], draft["id"]]
    assert ids(merchant.get(f"/invoices?customerId={draft['customerId']}")) == [attached["id"], draft["id"]]
    assert ids(merchant.get(f"/invoices?subscriptionId={attached['subscriptionId']}")) == [attached["id"]]
    assert ids(merchant.get("/invoices?status=paid")) == [paid["id"]]
    for statuses in ("draft", "draft,paid"):
        answer = merchant.get(f"/invoices?status={statuses}&customerId={draft['customerId']}")
        assert answer.ok == [draft]


@pytest.mark.parametrize("order", ["asc", "desc"])
@pytest.mark.parametrize("kept", ["", "status=open", "status=open,paid", "createdAfter=2020-01-01T00:00:00Z"])
def test_paging_neither_repeats_nor_skips_while_rows_arrive(merchant, order, kept):
    existing = [merchant.invoice()["id"] for _ in range(5)]
    seen, cursor = [], ""
    while cursor is not None:
        page = merchant.get(f"/invoices?limit=2&order={order}&cursor={cursor}&{kept}")
        seen += ids(page)
        cursor = page.meta["page"]["nextCursor"]
        assert (page.meta["cursor"], page.meta["hasMore"]) == (cursor, cursor is not None)
        merchant.invoice()

    assert len(seen) == len(set(seen))
    assert seen[:5] == (existing if order == "asc" else existing[::-1])


@pytest.mark.parametrize(
    "query",
    [
        "limit=0",
        "limit=101",
        "limit=x",
        "order=up",
        "status=late",
        "cursor=%00",
        f"cursor=inv_{'0' * 26}",
        f"cursor=inv_{'0' * 26}&status=open,paid",
        "customerId=%00",
    ],
)
def test_a_bad_query_is_refused_by_name(merchant, query):
    answer = merchant.get(f"/invoices?{query}")

    assert (answer.status, answer.error["field"]) == (400, query.partition("=")[0])
