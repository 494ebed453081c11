from django.test import Client

from plugipay.workspaces.models import AuditEntry, User
from tests.support.merchant import PASSWORD


def edit(client, page, **changes):
    form = client.get(page).context["adminform"].form
    return client.post(page, {field.name: field.value() or "" for field in form} | changes)


def errors(response):
    return response.context["adminform"].form.errors


def audited(action):
    entry = AuditEntry.unscoped.get(action=action, actor="user:ops@plugipay.example")
    return entry.details.get("fields")


def test_settings_follow_the_rules_of_the_api(operator, merchant):
    page = f"/admin/workspaces/workspace/{merchant.workspace_id}/change/"
    bad = {"time_zone": "Jakarta", "accent_color": "red", "tax_rate": "2", "address": "x" * 501}
    assert set(errors(edit(operator, page, **bad))) == set(bad)
    assert edit(operator, page, tax_rate="0.12", address="Jl. Braga\r\nBandung").status_code == 302
    settings = merchant.get("/checkout/settings").ok
    assert (settings["businessAddress"], settings["receiptTemplate"]["taxRate"]) == (
        "Jl. Braga\nBandung",
        0.12,
    )
    assert audited("settings.updated") == ["address", "tax_rate"]


def test_a_workspace_shows_members_and_keys_but_no_secret(operator, merchant):
    page = operator.get(f"/admin/workspaces/workspace/{merchant.workspace_id}/change/").text
    assert merchant.key.id in page
    assert f"/user/{merchant.owner.pk}/change/" in page
    for secret in (merchant.secret, merchant.key.secret_digest, merchant.key.encrypted_secret):
        assert secret not in page


def test_customers_are_saved_by_their_services(operator, merchant):
    merchant.customer(externalId="taken")
    added = edit(
        operator, "/admin/customers/customer/add/", workspace=merchant.workspace_id, mode="test", name="Budi"
    )
    assert added.status_code == 302
    customer_id = AuditEntry.unscoped.get(action="customer.created", actor__startswith="user:").object_id
    page = f"/admin/customers/customer/{customer_id}/change/"
    refused = edit(operator, page, external_id="taken", name="Budi Santoso")
    assert errors(refused) == {"external_id": ["Another customer already has this external id."]}
    assert 'value="Budi Santoso"' in refused.text
    assert set(errors(edit(operator, page, metadata='{"tier": 1}'))) == {"metadata"}
    edit(operator, page, name="Budi Santoso")
    assert merchant.get(f"/customers/{customer_id}").ok["name"] == "Budi Santoso"
    assert audited("customer.updated") == ["name"]


def test_an_operator_adds_a_user_sets_a_password_and_deactivates(operator):
    def signs_in(password):
        return Client().login(username="sari@senja.example", password=password)

    users = "/admin/workspaces/user/"
    edit(operator, f"{users}add/", email="Sari@Senja.example", password1=PASSWORD, password2=PASSWORD)
    assert signs_in(PASSWORD)
    user, new = User.objects.get(email="sari@senja.example"), "another-long-password"
    operator.post(f"{users}{user.pk}/password/", {"password1": new, "password2": new})
    assert signs_in(new)
    operator.post(f"{users}{user.pk}/change/", {"email": user.email})
    assert not signs_in(new)
