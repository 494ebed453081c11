import base64

import pytest
from django.core.files.base import ContentFile

from tests.runtime.acting import open_invoice, post, set_logo
from tests.support.files import image_bytes, pdf_text
from tests.support.installation import Installation
from tests.support.waiting import eventually

BANK = {"bankName": "BCA", "accountNumber": "1234567890", "accountHolder": "Kopi Senja"}
CSV = base64.b64encode(b"name,email\nBudi,budi@buyer.example\n").decode()


@pytest.fixture
def s3():
    # Imported here, since it takes a second.
    from tests.support.s3_server import S3Server

    with S3Server() as server:
        yield server


@pytest.mark.slow
def test_every_kind_of_file_lives_in_the_bucket_and_survives_a_restore(tmp_path, s3):
    backup = tmp_path / "backup.tar.gz"
    with (
        Installation(tmp_path / "first", **s3.env("first")) as first,
        Installation(tmp_path / "second", **s3.env("second")) as second,
    ):
        key = first.create_workspace_with_command()
        with first.start().http(key) as api:
            logo, invoice = set_logo(api), open_invoice(api)
            assert api.get(f"/v1/files/{'0' * 64}.png").status_code == 404
            api.put("/v1/adapters/manual", json={"bankAccounts": [BANK]}).raise_for_status()
            claim = api.post(
                f"{invoice['hostedInvoiceUrl']}/claim",
                data={"method": "bank_transfer", "amount": invoice["total"]},
                files={"file": image_bytes()},
            )
            assert claim.status_code == 303
            upload = post(api, "/imports", {"kind": "customers", "base64": CSV})["id"]
            eventually(lambda: status_of(api, upload) == "ready", "the import's check")
            eventually(lambda: s3.names("first/pdf/"), "the worker's PDF")
        first.stop()
        stored = s3.names("first/")
        assert {name.partition("/")[0] for name in stored} == {"images", "proofs", "pdf", "imports"}

        first.run("backup", backup)
        second.run("restore", backup)
        assert s3.names("second/") == stored
        with second.start().http(key) as api:
            assert api.get(logo).content.startswith(b"\x89PNG")
            post(api, f"/imports/{upload}/confirm")
            eventually(lambda: status_of(api, upload) == "done", "the import")
            pdf = f"/v1/invoices/{invoice['id']}/invoice.pdf"
            assert invoice["number"] in pdf_text(api.get(pdf).content)

            s3.stop()
            assert post(api, f"/invoices/{open_invoice(api)['id']}/pay")["status"] == "paid"
            assert invoice["number"] in pdf_text(api.get(pdf).raise_for_status().content)
        assert "No backup was made: S3" in second.run("backup", backup, check=False).stderr
        assert not any((made.data_dir / "files").exists() for made in (first, second))


def test_another_service_than_amazons_is_sent_no_optional_checksum(s3):
    from plugipay.core.storage.s3 import BucketStorage
    from tests.support.s3_server import BUCKET, KEY_ID, REGION, SECRET

    bucket = BucketStorage(
        bucket_name=BUCKET, endpoint_url=s3.url, region_name=REGION, access_key=KEY_ID, secret_key=SECRET
    )
    headers = set()
    events = bucket.connection.meta.client.meta.events
    events.register("before-send", lambda request, **rest: headers.update(map(str.lower, request.headers)))

    with bucket.open(bucket.save("logo.png", ContentFile(b"picture"))) as stored:
        assert stored.read() == b"picture"
    assert "authorization" in headers
    assert not [name for name in headers if "checksum" in name or "trailer" in name]


def status_of(api, upload):
    return api.get(f"/v1/imports/{upload}").json()["data"]["status"]
