import pytest
from allauth.mfa.models import Authenticator
from django.core.management import CommandError, call_command

from plugipay.core.encryption import decrypt
from tests.dashboard.accounts.conftest import audited, is_signed_in, sign_in
from tests.support.merchant import PASSWORD
from tests.support.two_step import app_code

ACTIVATE = "/accounts/2fa/totp/activate/"
CODES = "/accounts/2fa/recovery-codes/"
SECOND_STEP = "/accounts/2fa/authenticate/"


@pytest.fixture
def protected(merchant, django_capture_on_commit_callbacks):
    client = sign_in(merchant.owner.email)
    asked = client.get(ACTIVATE)
    if asked.status_code == 302:
        client.post(asked.url, {"password": PASSWORD})
    client.key = client.get(ACTIVATE).context["form"].secret
    with django_capture_on_commit_callbacks(execute=True):
        client.codes = client.post(ACTIVATE, {"code": app_code(client.key)}, follow=True).context[
            "unused_codes"
        ]
    return client


def gets_in_with(merchant, code):
    client = sign_in(merchant.owner.email)
    assert not is_signed_in(client)
    client.post(SECOND_STEP, {"code": code})
    return is_signed_in(client)


def test_the_key_is_stored_encrypted(merchant, protected):
    stored = Authenticator.objects.get(type="totp").data["secret"]
    assert protected.key not in stored
    assert decrypt(stored) == protected.key
    assert audited(merchant) == ["two_step.enabled"]


def test_each_code_works_once_even_typed_with_a_space(merchant, protected):
    for code in app_code(protected.key), protected.codes[0]:
        assert gets_in_with(merchant, f"{code[:3]} {code[3:]}")
        assert not gets_in_with(merchant, code)
    assert "Unused codes: 9" in protected.get("/dashboard/profile").text
    assert protected.get(f"{CODES}download/").text.split() == protected.codes[1:]


def test_guessing_codes_is_throttled_across_sign_ins(merchant, protected):
    for _ in range(5):
        assert not gets_in_with(merchant, "1")
    assert not gets_in_with(merchant, app_code(protected.key))
    assert sign_in(merchant.owner.email).post(SECOND_STEP).status_code == 400


def test_new_recovery_codes_replace_the_old(merchant, protected):
    fresh = protected.post(f"{CODES}generate/", follow=True).context["unused_codes"]
    assert not gets_in_with(merchant, protected.codes[0])
    assert gets_in_with(merchant, fresh[0])


def test_it_can_be_turned_off(merchant, protected):
    assert "sign-in is off" in protected.post("/accounts/2fa/totp/deactivate/", follow=True).text
    assert is_signed_in(sign_in(merchant.owner.email))
    assert audited(merchant) == ["two_step.enabled", "two_step.disabled"]


def test_an_operator_can_turn_it_off(merchant, protected):
    with pytest.raises(CommandError, match="No account"):
        call_command("reset_two_step", "nobody@senja.example")
    call_command("reset_two_step", merchant.owner.email)
    assert is_signed_in(sign_in(merchant.owner.email))
    assert audited(merchant)[-1] == "two_step.disabled"
