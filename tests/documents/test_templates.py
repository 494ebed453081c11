def create(merchant, kind="invoice", **fields):
    return merchant.post("/templates", {"kind": kind, "name": "Plain", **fields}).ok


def test_each_kind_has_one_default(merchant):
    receipt = create(merchant, "receipt", isDefault=True)
    create(merchant, isDefault=True)
    second = create(merchant, config={"footerText": "From the default"})

    merchant.post(f"/templates/{second['id']}/make-default")

    assert {t["id"] for t in merchant.get("/templates").data if t["isDefault"]} == {
        receipt["id"],
        second["id"],
    }
    assert merchant.get("/templates?kind=receipt").data == [receipt]
    assert b"From the default" in merchant.get(f"/invoices/{merchant.invoice()['id']}/invoice.html").content


def test_a_config_is_replaced_whole_and_checked_against_its_kind(merchant):
    path = f"/templates/{create(merchant, config={'footerText': 'Old'})['id']}"

    config = merchant.patch(path, {"config": {"termsText": "Net 30"}}).data["config"]

    assert (config["footerText"], config["termsText"]) == (None, "Net 30")
    assert merchant.patch(path, {"config": {"cashierLabel": "x"}}).error["field"] == "config.cashierLabel"


def test_duplicate(merchant):
    original = create(merchant, isDefault=True, config={"footerText": "Hi"})

    copy = merchant.post(f"/templates/{original['id']}/duplicate").data

    assert (copy["name"], copy["isDefault"], copy["config"]) == ("Plain (copy)", False, original["config"])


def test_a_draft_outlives_its_template(merchant):
    template = create(merchant)
    draft = merchant.invoice("draft", templateId=template["id"])

    merchant.delete(f"/templates/{template['id']}")

    assert merchant.post(f"/invoices/{draft['id']}/finalize").data["status"] == "open"


def test_a_preview_saves_nothing_and_keeps_text_as_text(merchant):
    preview = merchant.post("/templates/preview", {"kind": "receipt", "config": {"footerText": "<script>"}})

    assert b"&lt;script&gt;" in preview.content
    assert merchant.get("/templates").data == []
