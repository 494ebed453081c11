"""The tests' storage refuses any use inside a transaction, and an Idempotency-Key opens one."""

import base64

import pytest
from django.core.files.storage import default_storage
from django.db import transaction

from imports.models import Import
from tests.support.files import image_bytes, upload


def test_requests_with_an_idempotency_key_use_the_storage_outside_their_transaction(merchant):
    with transaction.atomic(), pytest.raises(AssertionError, match="inside a transaction"):
        default_storage.exists("anything")

    url, missing = upload(merchant, image_bytes(), key="upload").ok["url"], f"/v1/files/{'0' * 64}.png"
    for method, path, field in [
        ("PATCH", "/checkout/settings", "brandLogoUrl"),
        ("PUT", "/adapters/manual", "staticQrImageUrl"),
    ]:
        assert "Upload the image" in str(merchant.request(method, path, {field: missing}, key=field).error)
        assert url in str(merchant.request(method, path, {field: url}, key=field).ok)

    file = {"kind": "customers", "base64": base64.b64encode(b"name\nBudi\n").decode()}
    first, repeat = (merchant.post("/imports", file, key="import").ok["id"] for _ in range(2))
    assert first == repeat == Import.unscoped.get().id
    assert merchant.patch(f"/imports/{first}", {"dateOrder": "day-first"}, key="choose").ok
