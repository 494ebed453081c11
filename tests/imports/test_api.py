from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, encode_multipart

from tests.support.worker import run_due_jobs


def test_a_file_is_uploaded_corrected_and_confirmed(merchant):
    file = SimpleUploadedFile("a.csv", b"ref,name,currency,item,biaya\nA,Budi,USD,Logo,1.500")
    body = encode_multipart(BOUNDARY, {"kind": "invoices", "file": file})
    uploaded = merchant.post("/imports", body, content_type=f"multipart/form-data; boundary={BOUNDARY}").ok
    path = f"/imports/{uploaded['id']}"

    def checked():
        run_due_jobs("imports")
        return merchant.get(path).ok

    for question, answer in [
        ("columns.unit_amount", {"columns": {"unit_amount": "biaya"}}),
        ("decimalMark", {"decimalMark": "comma"}),
    ]:
        assert [each["name"] for each in checked()["report"]["questions"]] == [question]
        assert merchant.post(f"{path}/confirm").refusal == (409, "conflict")
        assert merchant.patch(path, answer).ok["status"] == "checking"
    assert checked()["report"]["preview"][0]["cells"]["unit_amount"] == {
        "typed": "1.500",
        "read": "$1,500.00",
    }
    assert [merchant.post(f"{path}/confirm").ok["status"] for _ in range(2)] == ["importing"] * 2
    assert checked()["status"] == "done"
    assert [invoice["total"] for invoice in merchant.get("/invoices").ok] == [150_000]
    assert merchant.patch(path, {"taxPer": "row"}).refusal == (409, "conflict")
