import json
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from plugipay.workspaces.models import ApiKey, Membership, User, Workspace

pytestmark = pytest.mark.django_db


def create(*arguments):
    out = StringIO()
    call_command("create_workspace", "--name=Toko", "--email=Sari@Toko.example", *arguments, stdout=out)
    return out.getvalue()


def test_json_gives_a_key_that_works(client):
    made = json.loads(create("--json", "--live", "--tax-rate=0.11", "--password=kopi tubruk 7"))
    assert set(made) == {"accountId", "keyId", "secret"}
    key = ApiKey.unscoped.get(pk=made["keyId"], workspace=made["accountId"])
    assert (key.mode, key.scopes) == ("live", ["*"])
    assert (key.workspace.tax_enabled, key.workspace.tax_rate) == (True, Decimal("0.11"))
    assert (
        client.get("/v1/invoices", headers={"Authorization": f"Bearer {made['secret']}"}).status_code == 200
    )
    owner = Membership.objects.get(role="owner").user
    assert owner.check_password("kopi tubruk 7")
    assert not owner.is_staff


def test_by_default_a_test_key_no_ppn_and_a_random_password():
    said = dict(line.split(maxsplit=1) for line in create().splitlines())
    assert said["Key"].startswith("pk_test_")
    assert not Workspace.objects.get().tax_enabled
    assert User.objects.get().check_password(said["Password"])


def test_an_existing_user_keeps_their_password():
    User.objects.create_user("sari@toko.example", "the first one")
    assert "unchanged" in create("--password=another one")
    assert Membership.objects.get().user.check_password("the first one")


@pytest.mark.parametrize(
    ("argument", "reason"),
    [
        ("--name= ", "--name: This field is required"),
        ("--name=" + "x" * 256, "--name: .*255"),
        ("--name=Toko\nBcc: x", "--name: Give one line"),
        ("--email=sari", "--email: Enter a valid"),
        ("--password=abc", "--password: .*too short"),
        ("--tax-rate=11", "--tax-rate: .*0.11 for eleven"),
        ("--tax-rate=11%", "--tax-rate: .*0.11 for eleven"),
        ("--tax-rate=-0.1", "--tax-rate: .*0.11 for eleven"),
        ("--tax-rate=NaN", "--tax-rate: .*0.11 for eleven"),
        ("--tax-rate=0.1234567", "--tax-rate: .*6 decimal places"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_is_named_and_makes_nothing(argument, reason):
    with pytest.raises(CommandError, match=reason):
        create(argument)
    assert not User.objects.exists()
