"""What each release stored must open whole in this one. Never change or remake a release's folder."""

import gzip
import json
import shutil

import pytest

from tests.releases.freeze import PUBLIC_URL, RELEASES
from tests.support.files import pdf_text
from tests.support.installation import Installation

VERSIONS = sorted(path.parent.name for path in RELEASES.glob("*/expected.json.gz"))
# These count from today, so they change while the data does not.
PASSING = {"/v1/reminders/settings": ("dueNow", "missed")}
MEMOS = {
    "invoice": "issued",
    "void": "voided",
    "credit_note": "credited by",
    "write_off": "written off",
    "write_off_reversal": "write-off reversed",
    "payment": "payment",
    "payment_reversal": "payment reversed",
    "refund": "",
    "refund_reversal": "undone",
}
LEDGER_ROWS = """
import json
from plugipay.ledger.models import LedgerEntry
rows = LedgerEntry.unscoped.values_list("id", "kind", "source_number", "credit_note_number")
print(json.dumps({entry_id: rest for entry_id, *rest in rows}))
"""


def as_far_as(expected, actual):
    """The actual value, without fields that were added since."""
    if isinstance(expected, dict) and isinstance(actual, dict):
        return {name: as_far_as(expected[name], actual[name]) for name in expected.keys() & actual.keys()}
    if isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        return list(map(as_far_as, expected, actual))
    return actual


def assert_ledger_is_described(installation, answers):
    """`verify_books` has checked each row's references against the records that they name."""
    rows = json.loads(installation.python(LEDGER_ROWS))
    released = [row for path, page in answers.items() if path.startswith("/v1/ledger?") for row in page]
    assert rows.keys() == {row["id"] for row in released}
    for row in released:
        kind, number, note = rows[row["id"]]
        assert f"{number or 'Checkout'} {MEMOS[kind]} {note or ''}".strip() == row["memo"]


def assert_whole(installation, version):
    expected = json.loads(gzip.decompress((RELEASES / version / "expected.json.gz").read_bytes()))
    installation.run("verify_books")
    assert_ledger_is_described(installation, expected["answers"])
    # No worker runs, so that nothing falls due in the meantime.
    with installation.start(command="web").http() as api:
        api.headers["Authorization"] = f"Bearer {expected['Secret']}"
        for path, data in expected["answers"].items():
            for name in PASSING.get(path, ()):
                del data[name]
            assert as_far_as(data, api.get(path).json()["data"]) == data, path
        for kind, file in (("receipts", "receipt"), ("invoices", "invoice"), ("credit-notes", "credit-note")):
            newest = expected["answers"][f"/v1/{kind}?limit=100"][0]
            assert newest["number"] in pdf_text(api.get(f"/v1/{kind}/{newest['id']}/{file}.pdf").content)
        assert api.get(expected["answers"]["/v1/checkout/settings"]["brandLogoUrl"]).status_code == 200
    signs_in = f"authenticate(email={expected['Email']!r}, password={expected['Password']!r})"
    assert (
        installation.python(f"from django.contrib.auth import authenticate; print({signs_in})")
        == expected["Email"]
    )


def test_there_is_a_sample_of_the_first_release():
    assert "0.1.0" in VERSIONS


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_its_data_folder_opens(tmp_path, version):
    with Installation(tmp_path, DATABASE_URL="", PLUGIPAY_PUBLIC_URL=PUBLIC_URL) as installation:
        shutil.unpack_archive(RELEASES / version / "data.tar.gz", installation.data_dir)
        installation.run("migrate")
        assert_whole(installation, version)


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_its_backup_restores(tmp_path, version):
    with Installation(tmp_path, PLUGIPAY_PUBLIC_URL=PUBLIC_URL) as installation:
        installation.run("restore", str(RELEASES / version / "backup.tar.gz"))
        assert_whole(installation, version)
