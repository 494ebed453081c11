"""Hostile headers, on one route of each kind. WSGI hands their bytes over as Latin-1."""

from functools import partial

import pytest
from django.test import Client

from plugipay.http.content_type import with_safe_content_type
from tests.bad_input import values
from tests.bad_input.sending import Faults
from tests.support.dashboard import signed_in

# Not Content-Length: gunicorn refuses a bad one before the application sees it.
HEADERS = [
    "HTTP_ACCEPT",
    "HTTP_ACCEPT_LANGUAGE",
    "HTTP_AUTHORIZATION",
    "HTTP_HOST",
    "HTTP_IDEMPOTENCY_KEY",
    "HTTP_ORIGIN",
    "HTTP_REFERER",
    "HTTP_USER_AGENT",
    "HTTP_X_FORWARDED_FOR",
    "HTTP_X_TENANT",
    "CONTENT_TYPE",
]
TEXTS = ["a\0b", "\xed\xa0\x80\xff\xb2", "9" * 5000, "-1", "http://[", "a/b; c*=bogus''%41", "a/b; q=1e999"]
# Python knows these as codecs: some make lone surrogates, and some do not make text at all.
CHARSETS = ["utf-7", "unicode_escape", "utf-16", "hex", "idna", "undefined", "a\0b"]
SURROGATES = "%2B2AA-%5Cud800"


@pytest.fixture
def targets(records):
    api = Client(headers={"Authorization": f"Bearer {records.merchant.secret}"})
    owner = signed_in(records.merchant)
    found = [
        (api, "GET", "/v1/customers"),
        (api, "POST", "/v1/customers"),
        (owner, "GET", "/dashboard/customers"),
        (owner, "POST", "/dashboard/customers/new"),
        # It is refused, and so goes back to the Referer.
        (owner, "POST", f"/dashboard/invoices/{records.paid_invoice}/void"),
        (Client(), "POST", "/accounts/login/"),
        (Client(enforce_csrf_checks=True), "POST", "/accounts/login/"),
        (Client(), "GET", f"/c/{records.open_invoice}"),
        (Client(), "POST", f"/c/{records.open_invoice}/pay"),
        (Client(), "GET", "/portal/unknown"),
    ]
    for client in {client for client, _, _ in found}:
        # The test client has a handler of its own, in place of the servers'.
        client.handler = with_safe_content_type(client.handler)
    return found


@pytest.mark.slow
def test_no_header_causes_a_crash(targets):
    faults = Faults()
    for client, method, url in targets:
        body = "{}" if url.startswith("/v1") else "login=a@senja.example&password=a"
        request = partial(client.generic, method, url, body, "application/x-www-form-urlencoded")
        for text in TEXTS:
            cookies = f"sessionid={text}; csrftoken={text}; messages={text}; django_language={text}"
            for name, value in {**dict.fromkeys(HEADERS, text), "HTTP_COOKIE": cookies}.items():
                faults.send(f"{method} {url} {name}: {text!r:.20}", partial(request, **{name: value}))
    faults.assert_none()


def test_no_charset_causes_a_crash(targets):
    faults, fields = Faults(), dict.fromkeys(("name", "login", "password", "option", "once"), "+2AA-\\ud800")
    body = values.multipart(fields, "file", b"")
    for client, method, url in targets:
        for charset in CHARSETS:
            request = partial(client.generic, method, f"{url}?q={SURROGATES}&email={SURROGATES}", body)
            faults.send(
                f"{method} {url} {charset!r}",
                partial(request, CONTENT_TYPE=f"{values.MULTIPART}; charset={charset}"),
            )
    faults.assert_none()
