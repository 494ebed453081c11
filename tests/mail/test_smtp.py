import runpy
import smtplib
from datetime import timedelta
from urllib.parse import quote

import pytest
import time_machine
from aiosmtpd.smtp import AuthResult

from plugipay.core import times
from plugipay.mail import backend, smtp
from plugipay.mail.models import Message
from tests.support.certificates import server_context
from tests.support.installation import free_port
from tests.support.smtp import SmtpServer
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"
PASSWORD = "sandi-ñ+日本/@"
MESSAGE = Message(
    id="msg_1", to=ALICE, from_name="Senja", from_address="a@senja.example", text="Hi", html="Hi"
)

# aiosmtpd warns of its own deprecated attribute, and does not count implicit TLS as TLS.
pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")


@pytest.fixture
def use_url(settings, monkeypatch):
    """Takes the mail settings that an installation makes of an EMAIL_URL."""

    def use(url):
        monkeypatch.setenv("EMAIL_URL", url)
        settings.EMAIL_USE_TLS = settings.EMAIL_USE_SSL = False
        for name, value in runpy.run_path(settings.PACKAGE_DIR / "settings.py").items():
            if name.startswith("EMAIL_"):
                setattr(settings, name, value)

    return use


@pytest.fixture
def tls_server(tmp_path, monkeypatch):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(
            success=(given.login, given.password) == (b"kasir", PASSWORD.encode()), handled=False
        )

    def make(way, *, address="127.0.0.1", trusted=True, **options):
        context = server_context(tmp_path / "server.pem", address)
        if trusted:
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "server.pem"))
        ways = {
            "implicit": {"ssl_context": context, "auth_require_tls": False},
            "starttls": {"tls_context": context, "require_starttls": True},
            "plain": {"auth_require_tls": False},
        }
        return SmtpServer(authenticator=check, auth_required=True, **ways[way], **options)

    return make


def url(scheme, server, password=PASSWORD):
    return f"{scheme}://kasir:{quote(password, safe='')}@127.0.0.1:{server.port}"


WAYS = [("smtps", "implicit"), ("smtp+ssl", "implicit"), ("smtp+tls", "starttls"), ("smtps", "starttls")]


@pytest.mark.parametrize("without", ["PLAIN", "LOGIN"])
@pytest.mark.parametrize(("scheme", "way"), WAYS)
def test_mail_goes_over_tls_with_a_password_outside_ascii(tls_server, use_url, scheme, way, without):
    with tls_server(way, auth_exclude_mechanism=[without]) as server:
        use_url(url(scheme, server))
        smtp.transmit(MESSAGE)

    [email] = server.messages_to(ALICE)
    assert email["Auto-Submitted"] == "auto-generated"


@pytest.mark.parametrize("flaw", [{"trusted": False}, {"address": "127.0.0.2"}], ids=str)
@pytest.mark.parametrize(("scheme", "way"), WAYS)
def test_a_certificate_that_does_not_verify_gets_nothing(tls_server, use_url, scheme, way, flaw):
    with tls_server(way, **flaw) as server:
        use_url(url(scheme, server))
        with pytest.raises(OSError, match="CERTIFICATE_VERIFY_FAILED"):
            smtp.transmit(MESSAGE)


def test_smtps_never_falls_back_to_plain_text(tls_server, use_url):
    with tls_server("plain") as server:
        use_url(url("smtps", server))
        with pytest.raises(smtplib.SMTPNotSupportedError, match="STARTTLS"):
            smtp.transmit(MESSAGE)


def test_smtps_on_a_submission_port_starts_with_starttls(tls_server, use_url, monkeypatch):
    assert 587 in backend.STARTTLS_PORTS
    with tls_server("starttls") as server:
        monkeypatch.setattr(backend, "STARTTLS_PORTS", [server.port])
        monkeypatch.delattr(backend, "_Utf8LoginOverTls")
        use_url(url("smtps", server))
        smtp.transmit(MESSAGE)

    assert server.offered == [ALICE]


def test_smtps_without_a_port_tries_implicit_tls_and_then_starttls(tls_server, use_url, monkeypatch):
    with tls_server("starttls") as server:
        monkeypatch.setattr(smtplib.SMTP_SSL, "default_port", free_port())
        monkeypatch.setattr(smtplib.SMTP, "default_port", server.port)
        use_url(url("smtps", server).rpartition(":")[0])
        smtp.transmit(MESSAGE)

    assert server.offered == [ALICE]


@pytest.mark.parametrize(
    ("login", "code"), [("kasir:salah-%C3%B1@", "535"), ("kasir:salah@", "535"), ("", "530")]
)
def test_a_wrong_or_missing_login_is_not_the_messages_fault(tls_server, use_url, login, code):
    with tls_server("starttls") as server:
        use_url(f"smtp+tls://{login}127.0.0.1:{server.port}")
        with pytest.raises(smtplib.SMTPException) as refusal:
            smtp.transmit(MESSAGE)

    reason, is_permanent = smtp.describe_failure(refusal.value)
    assert (reason[:3], is_permanent) == (code, False)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ("530 5.7.0 Must issue a STARTTLS command first", "sent"),
        ("550 5.4.5 Daily user sending limit exceeded", "sent"),
        ("554 Transaction failed: Daily message quota exceeded", "sent"),
        ("550 Domain has exceeded the max emails per hour (200/200) allowed", "sent"),
        ("552 5.2.2 Mailbox full", "sent"),
        ("552 5.3.4 Message size exceeds fixed limit", "failed"),
        ("550 5.1.1 <quotations@buyer.example>: No such mailbox", "failed"),
        ("550 5.1.1 <quota@buyer.example>: No such mailbox", "failed"),
    ],
)
def test_a_refusal_that_passes_is_retried_like_an_outage(merchant, mail_server, reply, status):
    mail_server.refused.add(ALICE)
    mail_server.refusal = reply
    merchant.receipt()

    for hours in range(6):
        if hours == 5:
            mail_server.refused.clear()
        with time_machine.travel(times.now() + timedelta(hours=hours)):
            run_due_jobs("mail")

    assert Message.unscoped.get().status == status
