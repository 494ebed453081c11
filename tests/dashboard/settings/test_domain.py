import pytest

from plugipay.mail.models import Message
from plugipay.mail.sender_domain import is_free_mail, wanted_records
from plugipay.workspaces.models import Workspace
from tests.support.dns_server import FAILURE, SILENCE, DnsServer
from tests.support.merchant import Merchant

URL = "/dashboard/settings/domain"
DOMAIN, OWNERSHIP, DKIM = "senja.example", "_plugipay.senja.example", "s1._domainkey.senja.example"


@pytest.fixture(autouse=True)
def zone(settings, merchant):
    """Every record is right, to begin with."""
    with DnsServer() as server:
        settings.DNS_SERVER = server.address
        settings.SPF_INCLUDE = "spf.post.example"
        settings.DKIM_CNAMES = {"s1": "s1.post.example"}
        server.zone.update({record.name: [record.value] for record in wanted_records(merchant.workspace)})
        yield server.zone


def states(response):
    return [row["finding"].state for row in response.context["rows"]]


def test_a_verified_domain_becomes_the_sender(owner, merchant, zone):
    zone[DOMAIN] = ["another-service=1", 'v=spf1 mx include:spf." "post.example -all']
    del zone[f"_dmarc.{DOMAIN}"]
    response = owner.post(URL)
    assert states(response) == ["found", "found", "found", "missing"]
    assert f"Your emails are sent from {merchant.workspace.email}" in response.text
    merchant.post(f"/invoices/{merchant.invoice()['id']}/send-email")
    assert Message.within(merchant.tenant).get().from_address == merchant.workspace.email


@pytest.mark.parametrize(
    ("name", "values", "advice"),
    [
        (OWNERSHIP, None, "Not found"),
        (OWNERSHIP, [], "Not found"),
        (OWNERSHIP, ["plugipay-verification=<b>"], "different value: plugipay-verification=&lt;b&gt;"),
        (DOMAIN, ["v=spf1 mx -all"], "v=spf1 include:spf.post.example mx -all"),
        (DOMAIN, ["v=spf1 -all include:spf.post.example"], "v=spf1 include:spf.post.example -all"),
        (DOMAIN, ["v=spf1 include:spf.post.example ~all", "v=spf1 mx"], "Merge them"),
        (DKIM, ["old.post.example"], "different value: old.post.example"),
    ],
)
def test_a_bad_record_is_explained_and_ends_verification(owner, merchant, zone, name, values, advice):
    Workspace.objects.update(verified_sender_domain=DOMAIN)
    zone[name] = values
    assert advice in owner.post(URL).text
    assert merchant.workspace.verified_sender_domain is None


@pytest.mark.parametrize(("trouble", "before"), [(SILENCE, DOMAIN), (FAILURE, DOMAIN), (FAILURE, None)])
def test_no_answer_changes_nothing(owner, merchant, zone, monkeypatch, trouble, before):
    monkeypatch.setattr("plugipay.mail.dns_lookup.PATIENCE_SECONDS", 0.5)
    Workspace.objects.update(verified_sender_domain=before)
    zone[OWNERSHIP] = trouble
    assert states(owner.post(URL))[0] == "unknown"
    assert merchant.workspace.verified_sender_domain == before


def test_the_token_is_the_workspaces_own_and_outlives_the_secret_key(merchant, settings, zone):
    settings.SECRET_KEY = "rotated"
    assert [wanted_records(merchant.workspace)[0].value] == zone[OWNERSHIP]
    assert [wanted_records(Merchant.create().workspace)[0].value] != zone[OWNERSHIP]


def test_free_mail_is_explained_and_never_checked(owner):
    Workspace.objects.update(email="senja@Gmail.com")
    assert "gmail.com is a shared email service" in owner.get(URL).text
    assert "a domain of your own" in owner.post(URL, follow=True, headers={"Referer": URL}).text
    assert is_free_mail("yahoo.co.id")
    assert not is_free_mail("mail.senja.com")


def test_checking_can_be_switched_off(owner, merchant, settings):
    settings.DNS_SERVER = "off"
    assert "does not check" in owner.post(URL, follow=True, headers={"Referer": URL}).text
    assert merchant.workspace.verified_sender_domain is None
