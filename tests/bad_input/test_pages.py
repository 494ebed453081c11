"""Hostile text in the query and form fields of every page. It may be refused, but never crashes one."""

import os
import re
from copy import deepcopy
from functools import partial
from itertools import product
from urllib.parse import urlencode

import pytest
from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth.tokens import default_token_generator
from django.test import Client
from django.urls import resolve

from payments.models import AdapterAccount
from plugipay.core.encryption import decrypt
from plugipay.workspaces.models import Invitation
from tests.bad_input import values
from tests.bad_input.pages import Forms, fields_read
from tests.bad_input.sending import Faults
from tests.dashboard.accounts.conftest import sign_in
from tests.portal.visitor import Visitor, price_of
from tests.support.dashboard import signed_in
from tests.support.dashboard_routes import page_routes
from tests.support.hosted import HostedPage
from tests.support.merchant import PASSWORD
from tests.support.paying import start_paying
from tests.support.routes import url_table
from tests.support.two_step import app_code

pytestmark = pytest.mark.slow

DEEPER = "PLUGIPAY_TEST_FUZZ_EXAMPLES" in os.environ
TEXTS = values.UNSTORABLE | values.OUT_OF_RANGE_DATES | values.HUGE_NUMBERS | values.AWKWARD
# One piece of code reads these for every page.
SHARED_FIELDS = {"csrfmiddlewaretoken", "tenant", "once", "lang"}
ALL_AT_ONCE = ["lone surrogate", "over-long", "year 9999", "5,000 digits", "other digits", "broken URL"]


def texts_for(name, usual):
    """Those that the field's kind could mistake for its own. A deeper run tries them all."""
    if DEEPER:
        return list(TEXTS)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", usual) or name in ("start", "end", "from", "to"):
        return ["NUL", "year 9999", "year 1", "last day"]
    return ["NUL", "2^63", "huge exponent"] if usual.isdigit() else ["NUL"]


class Visits:
    def __init__(self):
        self.faults, self.forms, self.tried = Faults(), Forms(), set()

    def send(self, client, label, method, url, query=(), form=()):
        query, form = (urlencode(dict(each), errors="surrogatepass") for each in (query, form))
        request = (method, f"{url}?{query}", form, "application/x-www-form-urlencoded")
        # Signing in or out must not carry over to the next request.
        cookies = deepcopy(client.cookies)
        response = self.faults.send(f"{method} {url} {label}", lambda: client.generic(*request))
        client.cookies = cookies
        return response

    def look_at(self, client, url):
        response = self.send(client, "", "GET", url)
        if response and response.get("Content-Type", "").startswith("text/html"):
            self.forms.read(url, response.text)

    def try_fields(self, client, method, url):
        """One field at a time, with the rest of the form filled in, and then all of them at once."""
        form = {"once": "a", **self.forms.fields[url]} if method == "POST" else {}
        with fields_read() as names:
            self.send(client, "", method, url, form=form)
        names = sorted((names | form.keys()) - (SHARED_FIELDS & self.tried))
        self.tried.update(names)
        trials = [([name], texts_for(name, form.get(name, ""))) for name in names]
        for chosen, texts in [*trials, (names, ALL_AT_ONCE if names else ())]:
            for case in texts:
                hostile = dict.fromkeys(chosen, TEXTS[case])
                sent = form | hostile if method == "POST" else {}
                self.send(client, f"{chosen} = {case}", method, url, hostile, sent)

    def try_pages(self, client, urls):
        for url in urls:
            self.look_at(client, url)
        for url in urls:
            for method in ("GET", "POST"):
                self.try_fields(client, method, url)


@pytest.fixture
def visits():
    visits = Visits()
    yield visits
    visits.faults.assert_none()


def urls_of(packages, **path_values):
    """Every URL whose view is in one of these packages."""
    for prefix, pattern in url_table():
        if pattern.callback.__module__.startswith(packages):
            route = re.sub(
                r"\(\?P(<\w+>)[^)]*\)|\^|\$|\\Z", lambda found: found[1] or "", str(pattern.pattern)
            )
            yield f"{prefix}/" + re.sub(r"<(?:\w+:)?(\w+)>", lambda found: path_values[found[1]], route)


def test_dashboard_pages(visits, records):
    records.one_of_everything()
    routes = list(page_routes())
    urls = {route.name: route.url(records) for route in routes}
    owner = signed_in(records.merchant)
    for route in routes:
        if not route.needs or "GET" in route.needs:
            visits.look_at(owner, urls[route.name])
    for route in routes:
        for method in route.methods if route.needs else ("GET", "POST"):
            visits.try_fields(owner, method, urls[route.name])
        for value in resolve(urls[route.name]).kwargs.values():
            hostile = "9" * 30 if isinstance(value, int) else "a%00b"
            visits.send(owner, "", route.methods[0], urls[route.name].replace(str(value), hostile))


def test_account_pages(visits, records, settings):
    settings.OPEN_SIGNUP = settings.MAIL_IS_DELIVERED = True
    owner = records.merchant.owner
    signed = sign_in(owner.email)
    owner.refresh_from_db()
    path_values = {
        "token": decrypt(Invitation.objects.get(pk=records.invitation).encrypted_token),
        "uidb36": user_pk_to_url_str(owner),
        "key": default_token_generator.make_token(owner),
    }
    urls = [
        "/admin/login/",
        *(
            url
            for url in urls_of(("allauth", "dashboard.accounts.views.entrance"), **path_values)
            if url.startswith("/accounts/")
        ),
    ]
    stranger = Client()
    # The link to reset a password leads on to a page that only this session can open.
    urls.append(stranger.get(next(url for url in urls if path_values["key"] in url)).url)
    visits.try_pages(stranger, urls)
    visits.try_pages(signed, urls)

    signed.post("/accounts/reauthenticate/", {"password": PASSWORD})
    key = signed.get("/accounts/2fa/totp/activate/").context["form"].secret
    signed.post("/accounts/2fa/totp/activate/", {"code": app_code(key)})
    visits.try_pages(signed, [url for url in urls if "/2fa/" in url])
    halfway = sign_in(owner.email)
    assert halfway.get("/accounts/2fa/authenticate/").status_code == 200
    visits.try_pages(halfway, ["/accounts/2fa/authenticate/"])


def test_hosted_pages(visits, records):
    assert records.manual_adapter
    attempt = start_paying(records.merchant, {"id": records.session})
    path_values = {
        "account_id": AdapterAccount.unscoped.get(kind="manual").pk,
        "attempt_id": attempt.id,
        "invoice_id": records.open_invoice,
        "kind": "manual",
        "receipt_id": records.receipt,
        "refund_id": records.refund,
        "session_id": records.session,
        "token": "forged",
    }
    packages = ("payments.views", "invoices.views", "receipts.views")
    urls = {
        url
        for page in (records.open_invoice, records.session)
        for url in urls_of(packages, page_id=page, **path_values)
    }
    visits.try_pages(Client(), sorted(urls))
    page = HostedPage({"id": records.session, "amount": 250_000})
    for name, (case, text) in product(("method", "amount"), TEXTS.items()):
        sent = {name: text.encode(errors="surrogatepass")}
        visits.faults.send(f"claim {name} = {case}", partial(page.claim, **sent))


def test_portal_pages(visits, ppn_merchant):
    customer = Visitor(ppn_merchant)
    credit = {"amount": 1, "reason": "Late"}
    urls = urls_of(
        "portal.views",
        token=customer.token,
        card_id=customer.save_card(),
        credit_note_id=ppn_merchant.post(f"/invoices/{customer.invoice()['id']}/credit-notes", credit).ok[
            "id"
        ],
        price_id=price_of(ppn_merchant, "Plus", 900_000),
        subscription_id=customer.subscribe().id,
    )
    visits.try_pages(customer.client, list(urls))
