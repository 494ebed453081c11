from tests.dashboard.editor.filling import NEW, fields_of, filled, saved, send
from tests.support.dashboard import signed_in
from tests.support.merchant import LINE
from tests.support.typed import READ_AMOUNTS, REFUSED_AMOUNTS


def preview(client, **fields):
    return send(client, filled(**fields), f"{NEW}/preview").json()


def test_amounts_are_read_as_people_type_them(owner):
    for typed, currency, amount in READ_AMOUNTS:
        figures = preview(owner, currency=currency, quantity="3", price=typed, discount=typed, tax=typed)
        assert (figures["valid"], figures["total"]) == (True, str(3 * amount)), typed


def test_unclear_amounts_are_refused_beside_their_fields(owner):
    for typed, currency, reason in REFUSED_AMOUNTS:
        figures = preview(owner, currency=currency, price=typed, discount=typed, tax=typed)
        errors = [figures["rows"][0]["errors"]["price"], *map(figures["errors"].get, ("discount", "tax"))]
        assert not figures["valid"]
        assert all(reason in error for error in errors), typed


def test_worked_out_tax_follows_the_lines_and_a_typed_one_says_when_it_is_off(owner):
    assert preview(owner, tax_follows="on", tax="165.000", quantity="2")["tax"] == "330.000"
    typed = preview(owner, tax="165.000", quantity="2")
    assert typed["texts"]["tax"] == "Rp165.000 added. At 11% it would be Rp330.000."


def test_the_preview_is_the_document_with_its_contained_tax(ppn_merchant):
    owner = signed_in(ppn_merchant)
    included = preview(owner, price="250000", description="<i>Tea</i>", tax_exempt="false")["html"]
    assert "Rp24.775" in included
    assert "&lt;i&gt;Tea" in included
    assert "Rp24.775" not in preview(owner, price="250000", tax_exempt="true")["html"]


def test_a_total_past_the_limit_is_refused(owner):
    figures = preview(owner, description=["A", "B"], price=[str(10**15)] * 2)
    assert not figures["valid"]
    assert "10^15" in figures["texts"]["lines"]


def test_a_template_is_offered_once_there_is_a_choice(merchant, owner):
    assert "template_id" not in fields_of(owner.get(NEW))
    for name in ("Plain", "Export"):
        body = {"kind": "invoice", "name": name, "config": {"termsText": f"{name} terms"}}
        template = merchant.post("/templates", body).ok
    assert "template_id" in fields_of(owner.get(NEW))
    assert "Export terms" in preview(owner, template_id=template["id"])["html"]
    assert saved(merchant, send(owner, filled(template_id=template["id"])))["templateId"] == template["id"]


def test_recent_items_are_suggested_at_their_last_price(merchant, owner, monkeypatch):
    monkeypatch.setattr("invoices.suggestions.RECENT_INVOICES", 4)
    merchant.invoice(lines=[{**LINE, "description": "Consulting, long ago"}])
    for price, status, currency in [(1, "open", "IDR"), (2500, "open", "IDR"), (3, "void", "IDR")]:
        merchant.invoice(status, currency=currency, lines=[{**LINE, "unitAmount": price}])
    merchant.invoice(currency="USD")
    merchant.with_key(mode="live").invoice()
    assert owner.get(f"{NEW}/items", {"q": "consul", "currency": "IDR"}).json()["options"] == [
        {"label": "Consulting", "detail": "Rp2.500", "price": "2.500"}
    ]


def test_a_quantity_that_can_mean_only_one_thing_is_read(owner):
    for typed, count in {"1250": 1250, "1 250": 1250, "1.250.000": 1_250_000, "1,250,000": 1_250_000}.items():
        assert preview(owner, quantity=typed, price="1")["total"] == str(count)
