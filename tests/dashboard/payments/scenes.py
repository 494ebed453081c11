"""Payments in the states that the dashboard shows, and sending its forms."""

from io import BytesIO
from uuid import uuid4

from PIL import Image

from invoices.models import Payment
from payments.proofs import store_proof
from payments.services.review import claim_transfer
from tests.support.paying import BANK, simulate, start_paying


def png():
    content = BytesIO()
    Image.new("RGB", (80, 80), "teal").save(content, "PNG")
    return content.getvalue()


def send(client, url, **fields):
    return client.post(url, {"once": uuid4().hex, **fields}, follow=True)


def paid_online(merchant, invoice=None, method="qris", **options):
    attempt = start_paying(merchant, invoice or merchant.invoice(), method, **options)
    simulate(merchant, attempt.session_id)
    return Payment.unscoped.get(attempt_id=attempt.id)


def claimed(merchant, invoice):
    assert merchant.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]}).ok
    attempt = start_paying(merchant, invoice, "bank_transfer")
    return claim_transfer(merchant.tenant, attempt.id, proof=store_proof(png()))
