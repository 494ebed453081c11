from django.core.files.uploadedfile import SimpleUploadedFile

from imports.models import Import
from imports.reading.formats import MAX_BYTES
from tests.support.worker import run_due_jobs


def upload(owner, content, kind="customers"):
    return owner.post(f"/dashboard/{kind}/import", {"file": SimpleUploadedFile("a.csv", content)})


def test_the_samples_are_ready_to_import(owner):
    for kind in ("customers", "invoices"):
        url = upload(owner, owner.get(f"/dashboard/{kind}/import/sample").content, kind).url
        assert "Reading your file" in owner.get(url).text
        run_due_jobs("imports")
        assert "Import now" in owner.get(url).text


def test_a_file_that_cannot_be_imported_is_refused_at_the_field(owner):
    assert "old .xls file" in upload(owner, b"\xd0\xcf\x11\xe0").text
    assert "larger than the limit of 20 MB" in upload(owner, b"a" * (MAX_BYTES + 1)).text
    assert not Import.unscoped.exists()


def test_only_what_was_previewed_is_confirmed(merchant, owner):
    url = upload(owner, b"name,shop\nBudi,<b>Toko</b>").url
    run_due_jobs("imports")
    for expected in ([], ["<b>Toko</b>"]):
        owner.post(url, {"name": "B", "confirm": ""})
        run_due_jobs("imports")
        assert "<b>Toko" not in owner.get(url).text
        assert [customer["name"] for customer in merchant.get("/customers").data] == expected
