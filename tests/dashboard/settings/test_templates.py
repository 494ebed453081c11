from tests.support.dashboard import signed_in

URL = "/dashboard/settings/templates"


def create(merchant, kind="invoice", name="Studio", default=False, **config):
    return merchant.post(
        "/templates", {"kind": kind, "name": name, "isDefault": default, "config": config}
    ).ok


def listed(merchant):
    return {template["name"]: template["isDefault"] for template in merchant.get("/templates").ok}


def test_the_built_in_default_becomes_a_template_when_saved(owner, merchant):
    assert f"{URL}/default?kind=receipt" in owner.get(URL).text
    assert "Thank-you message" in owner.get(f"{URL}/default?kind=receipt").text
    assert listed(merchant) == {}
    for _ in range(2):
        owner.post(f"{URL}/default?kind=receipt", {"name": "Toko"})
    assert [(t["name"], t["kind"], t["isDefault"]) for t in merchant.get("/templates").ok] == [
        ("Toko", "receipt", True)
    ]


def test_editing_keeps_what_the_form_does_not_show(owner, merchant):
    template = create(
        merchant, "receipt", merchantTaxId="0123", taxLabel="VAT", taxRate=0.1, footerText="Old"
    )
    form = {"name": "Studio", "cashier_label": "Sari", "show_business_details": "on", "auto_send": "on"}
    owner.post(f"{URL}/{template['id']}", form)
    saved = merchant.get(f"/templates/{template['id']}").ok["config"]
    assert saved == {**template["config"], "cashierLabel": "Sari", "footerText": None}


def test_create_duplicate_make_default_and_delete(owner, merchant):
    owner.post(f"{URL}/new?kind=invoice", {"name": "A & <B>"})
    first = merchant.get("/templates").ok[0]["id"]
    assert "Delete “A &amp; &lt;B&gt;”?" in owner.get(URL).text
    owner.post(f"{URL}/{first}/duplicate")
    owner.post(f"{URL}/{first}/make-default")
    assert listed(merchant) == {"A & <B>": True, "Copy of A & <B>": False}
    owner.post(f"{URL}/{first}/delete")
    assert listed(merchant) == {"Copy of A & <B>": False}


def test_copying_to_live_happens_once_and_displaces_no_default(owner, merchant):
    for name in ("First", "First", "Second"):
        owner.post(f"{URL}/{create(merchant, name=name, default=True)['id']}/copy-to-live")
    live = merchant.with_key(mode="live")
    assert listed(live) == {"First": True, "Second": False}
    assert len(live.get("/templates").ok) == 2


def test_the_preview_shows_what_is_valid_and_saves_nothing(owner, merchant):
    response = owner.post(
        f"{URL}/preview?kind=invoice", {"footer_text": "<i>Salam</i>", "accent_color": "#1"}
    )
    assert "&lt;i&gt;Salam" in response.text
    assert "frame-ancestors 'self'" in response["Content-Security-Policy"]
    assert listed(merchant) == {}


def test_the_preview_does_not_show_another_modes_template(owner, merchant):
    template = create(merchant.with_key(mode="live"))
    assert owner.get(f"{URL}/preview?template={template['id']}").status_code == 404


def test_auto_send_can_be_switched(owner, merchant):
    for form, expected in (({}, False), ({"auto_send": "on"}, True)):
        owner.post(f"{URL}/auto-send", form)
        assert merchant.get("/checkout/settings").ok["receiptTemplate"]["autoSend"] is expected


def test_only_a_test_templates_preview_has_the_test_banner(merchant):
    for each, is_marked in ((merchant, True), (merchant.with_key(mode="live"), False)):
        in_dashboard = signed_in(each).get(f"{URL}/preview?kind=invoice").text
        by_api = each.post("/templates/preview", {"kind": "receipt", "config": {}}).content.decode()
        for preview in (in_dashboard, by_api):
            assert "SAMPLE-0001" in preview
            assert ("Test mode" in preview) == is_marked
