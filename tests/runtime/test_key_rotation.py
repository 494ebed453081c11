import io

import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.core.management import CommandError, call_command

from plugipay.core.encryption import UnreadableSecret, decrypt
from plugipay.runtime.key_check import require_known_keys
from plugipay.webhooks.models import Endpoint
from plugipay.workspaces.models import ApiKey
from tests.support.two_step import app_code

APP_KEY = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


@pytest.fixture
def reencrypt(monkeypatch):
    # Reading every migration takes most of a second.
    monkeypatch.setattr("plugipay.runtime.database._is_behind", lambda: False)

    def run(*arguments):
        call_command("reencrypt_secrets", *arguments, stdout=(said := io.StringIO()))
        return said.getvalue()

    return run


def test_nothing_needs_the_old_key_after_reencrypting(merchant, client, settings, monkeypatch, reencrypt):
    monkeypatch.setattr("plugipay.runtime.reencryption.ROWS_PER_TRANSACTION", 1)
    require_known_keys()
    merchant.with_key()
    hook = {"url": "https://shop.example/hooks", "events": ["invoice.paid"]}
    settings.ALLOW_PRIVATE_URLS = True
    signing_secret = merchant.post("/webhook-endpoints", hook | {"url": "http://127.0.0.1:9/"}).ok["secret"]
    merchant.request("PUT", "/adapters/manual", {"instructions": "Transfer to BCA"})
    customer = merchant.post("/customers", {"name": "Sari"}, key="once").ok
    totp, recovery = TOTP.activate(merchant.owner, APP_KEY), RecoveryCodes.activate(merchant.owner)
    codes = recovery.get_unused_codes()
    secrets = {decrypt(key.encrypted_secret) for key in ApiKey.unscoped.all()}
    client.force_login(merchant.owner)

    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "the new key", [settings.SECRET_KEY]
    assert "Re-encrypted 0" not in reencrypt()
    settings.SECRET_KEY_FALLBACKS = []

    assert reencrypt().startswith("Re-encrypted 0 ")
    assert {decrypt(key.encrypted_secret) for key in ApiKey.unscoped.all()} == secrets
    assert decrypt(Endpoint.unscoped.get().encrypted_secret) == signing_secret
    assert "Transfer to BCA" in str(merchant.get("/adapters").ok)
    assert merchant.post("/customers", {"name": "Sari"}, key="once").ok == customer
    totp.instance.refresh_from_db()
    recovery.instance.refresh_from_db()
    assert totp.validate_code(app_code(APP_KEY))
    assert recovery.get_unused_codes() == codes
    assert client.get("/dashboard/profile").status_code == 200


def test_a_key_changed_without_a_fallback_is_named(merchant, settings, reencrypt):
    require_known_keys()
    stored = ApiKey.unscoped.get().encrypted_secret
    settings.SECRET_KEY = "the new key"
    for start in (require_known_keys, reencrypt):
        with pytest.raises(CommandError, match="SECRET_KEY has changed"):
            start()
    with pytest.raises(UnreadableSecret, match="SECRET_KEY_FALLBACKS"):
        decrypt(stored)

    assert "1 in workspaces_apikey.encrypted_secret" in reencrypt("--forget-lost-keys")
    require_known_keys()
    assert ApiKey.unscoped.get().encrypted_secret == stored
