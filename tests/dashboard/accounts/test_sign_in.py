from datetime import timedelta
from ipaddress import ip_network

import pytest
import time_machine
from django.db import connection
from django.test import Client, RequestFactory

from dashboard.accounts.adapters import AccountAdapter
from plugipay.core import times
from plugipay.core.models import Job
from plugipay.mail.models import Message
from plugipay.workspaces.models import User
from tests.dashboard.accounts.conftest import LOGIN, audited, is_signed_in, mailed_link, sign_in
from tests.support.merchant import PASSWORD
from tests.support.worker import run_due_jobs

RESET = "/accounts/password/reset/"
NEW = {"password1": "kopi-tubruk-pagi", "password2": "kopi-tubruk-pagi"}


def test_guesses_at_one_account_are_counted_in_the_database_whatever_the_host_or_address(merchant):
    email = merchant.owner.email
    for n in range(5):
        guess = sign_in(email.upper(), "wrong", HTTP_HOST=f"host{n}.example", REMOTE_ADDR=f"192.0.2.{n}")
        assert "is not right" in guess.answer.text
    assert "Too many attempts" in sign_in(email).answer.text
    with connection.cursor() as cursor:
        cursor.execute("SELECT COUNT(*) FROM plugipay_cache WHERE cache_key LIKE '%login_failed%'")
        assert cursor.fetchone()[0]
    with time_machine.travel(times.now() + timedelta(minutes=6)):
        assert is_signed_in(sign_in(email))


def test_one_guesser_behind_a_proxy_does_not_lock_out_the_others(merchant, settings):
    settings.TRUSTED_PROXIES = [ip_network("127.0.0.1")]
    settings.ACCOUNT_RATE_LIMITS = {"login_failed": "2/5m/ip"}
    for n in range(2):
        sign_in(f"nobody{n}@senja.example", HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert not is_signed_in(sign_in(merchant.owner.email, HTTP_X_FORWARDED_FOR="192.0.2.1"))
    assert is_signed_in(sign_in(merchant.owner.email, HTTP_X_FORWARDED_FOR="192.0.2.2"))


@pytest.mark.parametrize(
    ("peer", "forwarded", "expected"),
    [
        ("192.0.2.9", "192.0.2.1", "192.0.2.9"),
        ("10.0.0.1", "192.0.2.7, 192.0.2.1, 10.0.0.2", "192.0.2.1"),
        ("::ffff:10.0.0.1", "192.0.2.1", "192.0.2.1"),
        ("10.0.0.1", "nonsense", "10.0.0.1"),
        ("10.0.0.1", "", "10.0.0.1"),
    ],
)
def test_only_trusted_proxies_are_believed(settings, peer, forwarded, expected):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/8")]
    request = RequestFactory().get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)
    assert AccountAdapter().get_client_ip(request) == expected


def test_the_admin_has_no_sign_in_of_its_own(client, owner):
    operator = User.objects.create_superuser("ops@plugipay.example", PASSWORD)
    credentials = {"username": operator.email, "password": PASSWORD}
    assert client.post("/admin/login/", credentials).url == f"{LOGIN}?next=/admin/"
    assert not is_signed_in(client)
    assert owner.post("/admin/login/", credentials).status_code == 403
    assert (
        client.post(f"{LOGIN}?next=/admin/", {"login": operator.email, "password": PASSWORD}).url == "/admin/"
    )


def test_the_language_chosen_before_sign_in_is_kept_and_leaves_the_api_alone(client, merchant):
    assert "Lupa kata sandi?" in client.get(LOGIN, HTTP_ACCEPT_LANGUAGE="id-ID").text
    client.get(f"{LOGIN}?lang=id")
    assert "kata sandi salah" in sign_in(merchant.owner.email, "wrong", client=client).answer.text
    sign_in(merchant.owner.email, client=client)
    assert merchant.owner.locale == "id"
    assert client.get("/v1/invoices").json()["error"] == Client().get("/v1/invoices").json()["error"]


def test_a_switched_off_account_cannot_sign_in(merchant):
    User.objects.update(is_active=False)
    client = sign_in(merchant.owner.email, follow=True)
    assert "switched off" in client.answer.text
    assert not is_signed_in(client)


@pytest.mark.parametrize("route", ["email/", "login/code/", "confirm-email/", "2fa/webauthn/"])
def test_other_allauth_routes_are_not_offered(owner, route):
    assert owner.get(f"/accounts/{route}").status_code == 404


def test_a_reset_link_is_mailed_by_the_worker_and_works_once(client, merchant, mail_server, settings):
    settings.PUBLIC_URL = "https://billing.example"
    email = merchant.owner.email
    elsewhere = sign_in(email)
    for _ in range(5):
        sign_in(email, "wrong")
    known = client.post(RESET, {"email": email.upper()}, HTTP_HOST="other.example")
    assert known.url == client.post(RESET, {"email": "nobody@senja.example"}).url
    assert mail_server.offered == []
    run_due_jobs()
    assert mail_server.offered == [email]
    link = mailed_link(mail_server.messages_to(email)[0])
    assert link.startswith("https://billing.example/accounts/")
    assert not Message.unscoped.exists()
    assert Job.objects.get().argument == f"{merchant.owner.pk}:en"
    with time_machine.travel(times.now() + timedelta(hours=3)):
        assert "has expired" in Client().get(link).text

    assert "has been changed" in client.post(client.get(link).url, NEW, follow=True).text
    assert not is_signed_in(client)
    assert is_signed_in(sign_in(email, NEW["password1"]))
    assert "has expired" in Client().get(link).text
    assert elsewhere.get("/dashboard/profile").url.startswith(LOGIN)
    assert audited(merchant) == ["password.reset"]


def test_resets_are_throttled(client, merchant, settings):
    settings.MAIL_IS_DELIVERED = True
    answers = [client.post(RESET, {"email": merchant.owner.email}) for _ in range(4)]
    assert [answer.status_code for answer in answers] == [302, 302, 302, 429]
    assert "Too many attempts · Plugipay" in answers[-1].text


def test_without_mail_the_reset_page_names_the_command(client, merchant):
    assert "plugipay changepassword EMAIL" in client.post(RESET, {"email": merchant.owner.email}).text
    assert not Job.objects.exists()


def test_changing_the_password_needs_the_current_one(merchant):
    client = sign_in(merchant.owner.email)
    change = "/accounts/password/change/"
    assert "not your current" in client.post(change, {"oldpassword": "wrong", **NEW}).text
    assert client.post(change, {"oldpassword": PASSWORD, **NEW}).url == "/dashboard/profile"
    assert merchant.owner.check_password(NEW["password1"])
    assert audited(merchant) == ["password.changed"]
