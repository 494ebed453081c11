import io
from base64 import b64encode

import pytest
from PIL import Image

from tests.support.files import image_bytes, upload

ORIENTATION = 0x0112


def served(merchant, answer):
    return Image.open(io.BytesIO(merchant.get(answer.ok["url"]).content))


@pytest.mark.parametrize("image_format", ["PNG", "JPEG", "WEBP"])
def test_the_type_is_read_from_the_bytes(merchant, image_format):
    content = image_bytes(image_format)

    answer = upload(merchant, content, "logo.txt")

    assert (answer.status, answer.data["fileName"], answer.data["fileSize"]) == (
        201,
        "logo.txt",
        len(content),
    )
    assert served(merchant, answer).size == (60, 20)


def test_a_phone_photo_is_turned_upright_and_loses_its_metadata(merchant):
    exif = Image.Exif()
    exif[ORIENTATION] = 6

    image = served(merchant, upload(merchant, image_bytes("JPEG", (3200, 1600), exif=exif)))

    assert (image.size, dict(image.getexif())) == ((800, 1600), {})


def test_sixteen_bit_grey_keeps_its_shade(merchant):
    output = io.BytesIO()
    Image.new("I;16", (4, 4), 0x8000).save(output, "PNG")

    assert served(merchant, upload(merchant, output.getvalue())).getpixel((0, 0)) == (128, 128, 128)


def test_base64_and_replay(merchant):
    first = upload(merchant, image_bytes(), key="once")

    assert upload(merchant, image_bytes(), key="once").headers["Idempotent-Replayed"] == "true"
    assert upload(merchant, image_bytes(color="red"), key="once").refusal == (409, "idempotency_key_reused")
    assert (
        merchant.post("/uploads/image", {"base64": b64encode(image_bytes()).decode()}).data["url"]
        == first.data["url"]
    )


def one_bit_bomb():
    output = io.BytesIO()
    Image.new("1", (8000, 8000)).save(output, "PNG")
    return output.getvalue()


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [
        (b"<svg onload='x'/>", 400, "PNG, JPEG or WebP"),
        (b"", 400, "PNG, JPEG or WebP"),
        (image_bytes(size=(900, 900))[:200], 400, "readable"),
        (one_bit_bomb(), 400, "50 megapixels"),
        (bytes(5 * 2**20 + 1), 413, "5 MB"),
    ],
    ids=["svg", "empty", "truncated", "bomb", "large"],
)
def test_what_is_refused(merchant, content, status, cause):
    answer = upload(merchant, content)

    assert (answer.status, cause in answer.error["message"]) == (status, True)
