from datetime import timedelta

from django.test import Client

from plugipay.core import times
from plugipay.workspaces.models import AuditEntry
from tests.support.dashboard import signed_in
from tests.support.merchant import Merchant

PHONE = {"User-Agent": "Mozilla/5.0 (Linux; Android 10; CUBOT NOTE 7) Chrome/120.0 Mobile Safari/537.36"}
ROBOTS = [
    "",
    "WhatsApp/2.23.20.0 A",
    "TelegramBot (like TwitterBot)",
    "Mozilla/5.0 (compatible; Discordbot/2.0)",
    "Mozilla/5.0 (Macintosh) Safari/601.2.4 facebookexternalhit/1.1",
    "Mozilla/5.0 (Windows NT 6.1; WOW64) SkypeUriPreview Preview/0.5",
]


def views():
    return AuditEntry.unscoped.filter(action="invoice.viewed").count()


def test_a_visit_is_noted_once_until_time_passes_or_the_invoice_is_sent(merchant, django_assert_num_queries):
    invoice = merchant.invoice()
    page = f"/c/{invoice['id']}"
    Client().get(page, headers=PHONE)
    with django_assert_num_queries(6):
        Client().get(page, headers=PHONE)
    assert views() == 1
    assert "The customer opened" in signed_in(merchant).get(f"/dashboard/invoices/{invoice['id']}").text

    merchant.post(f"/invoices/{invoice['id']}/send")
    Client().get(page, headers=PHONE)
    assert views() == 2
    with times.pretending(times.now() + timedelta(hours=7)):
        Client().get(page, headers=PHONE)
    assert views() == 3


def test_robots_and_the_merchant_are_not_the_customer(merchant):
    page = f"/c/{merchant.invoice()['id']}"
    for agent in ROBOTS:
        assert Client().get(page, headers={"User-Agent": agent}).status_code == 200
    Client().head(page, headers=PHONE)
    Client().get(page, headers={**PHONE, "Sec-Purpose": "prefetch"})
    signed_in(merchant, "read_only").get(page, headers=PHONE)
    assert views() == 0

    signed_in(Merchant.create("Another shop")).get(page, headers=PHONE)
    assert views() == 1
