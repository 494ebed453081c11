"""Image bombs and hostile file names, wherever a file can be sent."""

from base64 import b64encode
from functools import partial
from uuid import uuid4

import pytest
from django.test import Client

from tests.bad_input import values
from tests.bad_input.pages import Forms
from tests.bad_input.sending import Faults
from tests.support.dashboard import signed_in
from tests.support.files import image_bytes
from tests.support.routes import api_routes

CSV = b"name\nBudi"
BOMB_REFUSALS = ("limit of 50 megapixels", "not a readable PNG")


@pytest.fixture
def doors(records):
    """For each place that takes a file, a function that sends one there."""
    assert records.manual_adapter
    api = Client(headers={"Authorization": f"Bearer {records.merchant.secret}"})
    owner, forms = signed_in(records.merchant), Forms()

    def send(client, url, fields, name, content, *file_name):
        body = values.multipart(fields, name, content, *file_name)
        return client.generic("POST", url, body, values.MULTIPART, HTTP_IDEMPOTENCY_KEY=uuid4().hex)

    def page(url, name):
        forms.read(url, owner.get(url).text)
        return partial(send, owner, url, forms.fields[url] | {"business_tax_id": "", "tax_id": ""}, name)

    proof = f"/v1/public/checkout/sessions/{records.session}/proof-image"
    claim = {"method": "bank_transfer", "amount": 250_000}
    return {
        "API image": partial(send, api, "/v1/uploads/image", {}, "file"),
        "API proof": partial(send, api, proof, {}, "file"),
        "API import": partial(send, api, "/v1/imports", {"kind": "customers"}, "file"),
        "hosted proof": partial(send, Client(), f"/c/{records.session}/claim", claim, "file"),
        "logo": page("/dashboard/settings", "logo"),
        "QRIS": page("/dashboard/settings/payments/manual", "qris"),
        "dashboard import": page("/dashboard/customers/import", "file"),
    }


def test_every_api_upload_has_a_door_here():
    assert {route.name for route in api_routes() if route.endpoint.takes_files} == {
        "POST /uploads/image",
        "POST /public/checkout/sessions/{session_id}/proof-image",
        "POST /imports",
    }


def test_an_image_bomb_is_refused_with_the_reason(doors, records):
    for name, bomb in values.image_bombs().items():
        answers = {door: send(bomb) for door, send in doors.items() if "import" not in door}
        as_text = {"base64": b64encode(bomb).decode()}
        answers["API base64"] = records.merchant.post("/uploads/image", as_text).response
        for door, answer in answers.items():
            # A dashboard form shows itself again, with the reason beside the field.
            assert answer.status_code == (200 if door in ("logo", "QRIS") else 400), (name, door)
            assert any(reason in answer.text for reason in BOMB_REFUSALS), (name, door)


def test_no_file_name_causes_a_crash(doors):
    faults = Faults()
    for door, send in doors.items():
        content = CSV if "import" in door else image_bytes()
        taken = faults.send(door, partial(send, content))
        assert taken.status_code in ((200, 201) if door.startswith("API") else (302, 303)), door
        for name, file_name in values.FILE_NAMES.items():
            faults.send(f"{door}: {name}", partial(send, content, file_name))
    faults.assert_none()
