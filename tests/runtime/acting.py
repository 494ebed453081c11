"""Ordinary use of a running installation."""

import base64
import hashlib
import hmac
import time
import uuid

from tests.support.files import image_bytes


def post(api, path, body=None):
    response = api.post(f"/v1{path}", json=body or {}, headers={"Idempotency-Key": uuid.uuid4().hex})
    assert response.is_success, response.text
    return response.json()["data"]


def open_invoice(api, amount=150_000):
    customer = post(api, "/customers", {"name": "Ibu Sari 🌺\t\\N", "email": "sari@buyer.example"})
    lines = [{"description": "Kopi", "quantity": 1, "unitAmount": amount}]
    body = {"customerId": customer["id"], "currency": "IDR", "lines": lines, "status": "open"}
    return post(api, "/invoices", body)


def set_logo(api):
    url = post(api, "/uploads/image", {"base64": base64.b64encode(image_bytes()).decode()})["url"]
    api.patch("/v1/checkout/settings", json={"brandLogoUrl": url}).raise_for_status()
    return url


def signed_status(installation, key):
    """A signature is checked against the key's stored secret, so it needs the right SECRET_KEY."""
    now = str(int(time.time()))
    message = "\n".join(["GET", "/v1/invoices", now, hashlib.sha256(b"").hexdigest()])
    signature = hmac.new(key.secret.encode(), message.encode(), "sha256").hexdigest()
    headers = {
        "Authorization": f"Plugipay-HMAC-SHA256 keyId={key.key_id}, signature={signature}",
        "X-Plugipay-Timestamp": now,
    }
    with installation.http() as client:
        return client.get("/v1/invoices", headers=headers).status_code
