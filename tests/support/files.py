import io

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from PIL import Image
from pypdf import PdfReader


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def image_bytes(image_format="PNG", size=(60, 20), color="teal", **options):
    output = io.BytesIO()
    Image.new("RGB", size, color).save(output, image_format, **options)
    return output.getvalue()


def upload(merchant, content, name="logo.png", **options):
    file = io.BytesIO(content)
    file.name = name
    body = encode_multipart(BOUNDARY, {"file": file})
    return merchant.post("/uploads/image", body, content_type=MULTIPART_CONTENT, **options)
