import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.files import image_bytes

URL = "/dashboard/settings"
TYPED = {
    "name": "Senja Baru",
    "address": "Jl. Braga 1\r\nBandung",
    "time_zone": "Asia/Makassar",
    "locale": "en",
}


def with_logo(content):
    return {**TYPED, "logo": SimpleUploadedFile("logo.png", content)}


def test_details_and_logo_are_saved_and_the_logo_removed(owner, merchant):
    owner.post(URL, {"accent_color": "F0a", **with_logo(image_bytes())})
    saved = merchant.get("/checkout/settings").ok
    assert (saved["brandName"], saved["brandAccentColor"]) == ("Senja Baru", "#ff00aa")
    assert (saved["businessAddress"], saved["timeZone"]) == ("Jl. Braga 1\nBandung", "Asia/Makassar")
    owner.post(URL, TYPED)
    assert merchant.get(saved["brandLogoUrl"]).status == 200
    assert merchant.workspace.logo
    owner.post(URL, {**TYPED, "remove_logo": "on"})
    assert merchant.workspace.logo is None


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("01.234.567.8-901.000", "01.234.567.8-901.000"),
        (" NPWP: 0012345678901000", "0012345678901000"),
        ("UEN 201912345K", "UEN 201912345K"),
        ("01.234.567", None),
    ],
)
def test_an_npwp_is_kept_as_text(owner, merchant, typed, stored):
    response = owner.post(URL, {**TYPED, "tax_id": typed})
    assert merchant.workspace.tax_id == stored
    assert stored or "This has 8" in response.text


@pytest.mark.parametrize(("size", "error"), [(10, "not a readable PNG"), (5 * 2**20 + 1, "larger than 5 MB")])
def test_a_bad_logo_saves_nothing_and_keeps_what_was_typed(owner, merchant, size, error):
    response = owner.post(URL, with_logo(b"x" * size))
    assert error in response.context["form"].errors["logo"][0]
    assert 'value="Senja Baru"' in response.text
    assert merchant.workspace.name == "Toko Kopi Senja"


def test_a_huge_upload_is_not_read_to_its_end(owner):
    body = encode_multipart(BOUNDARY, with_logo(b"x" * 21 * 2**20))
    stream = io.BytesIO(body)
    response = owner.generic("POST", URL, body, MULTIPART_CONTENT, **{"wsgi.input": stream})
    assert "larger than 5 MB" in response.context["form"].errors["logo"][0]
    assert stream.tell() < 6 * 2**20


def test_the_form_still_needs_its_csrf_token(owner):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(owner.user)
    assert strict.post(URL, TYPED).status_code == 403
