import re

from tests.support.files import pdf_text


def test_it_shows_what_is_owed_and_pages_issued_invoices_only(visitor, monkeypatch):
    monkeypatch.setattr("portal.views.documents.PAGE_SIZE", 2)
    merchant = visitor.merchant
    hidden = [visitor.invoice("draft"), merchant.post(f"/invoices/{visitor.invoice('draft')['id']}/void").ok]
    issued = [visitor.invoice(), visitor.invoice("paid"), visitor.invoice(currency="USD")]
    merchant.post(f"/invoices/{issued[0]['id']}/payments", {"amount": 1_500_000})

    home = visitor.get().text
    assert re.findall(r'hero-amount">([^<]+)', home) == ["Rp3.500.000", "$50,000.00"]
    assert set(re.findall(r"/c/(\w+)", home)) == {issued[0]["id"], issued[2]["id"]}
    pages = [re.findall(r"/c/(\w+)", visitor.get(f"/invoices?page={page}").text) for page in ("1", "2", "x")]
    assert pages[0] + pages[1] == [invoice["id"] for invoice in reversed(issued)]
    assert pages[2] == pages[0]
    assert not any(invoice["number"] in home for invoice in hidden)


def test_a_statement_is_for_the_days_asked_or_says_what_is_wrong(visitor):
    mine, other = visitor.invoice(), visitor.merchant.invoice()
    text = pdf_text(visitor.get("/statement?from=2027-04-01&to=2027-04-01").content)
    assert mine["number"] in text
    assert other["number"] not in text
    for query, problem in [
        ("from=2027-04-02&to=2027-04-01", "ends before it starts"),
        ("from=0001-01-01&to=9999-12-31", "written like"),
        ("from=kemarin", "written like"),
    ]:
        page = visitor.get(f"/statement?{query}")
        assert page.status_code == 400
        assert problem in page.text
