import stat
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.runtime.acting import open_invoice, post, set_logo, signed_status
from tests.support.files import pdf_text
from tests.support.fingerprint import all_rows
from tests.support.installation import DATABASE_URL, Installation
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


def refusal(installation, *arguments):
    done = installation.run(*arguments, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def test_a_backup_under_load_moves_to_the_other_database_and_back(tmp_path):
    """On PostgreSQL, the middle installation is there. Otherwise all three are embedded."""
    busy, quiet, again = (tmp_path / f"{name}.tar.gz" for name in ("busy", "quiet", "again"))
    with (
        Installation(tmp_path / "first", DATABASE_URL="") as first,
        Installation(tmp_path / "second") as second,
        Installation(tmp_path / "third", DATABASE_URL="") as third,
    ):
        key = first.start().create_workspace()
        with first.http(key) as api:
            logo = set_logo(api)
            largest = open_invoice(api, 10**15 - 1)
            paid = back_up_under_load(first, key, busy)
            logo_content = api.get(logo).content
        assert stat.S_IMODE(busy.stat().st_mode) == 0o600
        assert "running" in refusal(first, "restore", busy)
        first.stop()
        assert "already holds data" in refusal(first, "restore", busy)

        second.run("migrate")
        own_key = (second.data_dir / "secret_key").read_text()
        assert "differs" not in second.run("restore", busy).stdout
        assert [kept.read_text() for kept in second.data_dir.glob("secret_key.until-*")] == [own_key]
        second.run("verify_books")
        assert files_of(second) >= {name for name in files_of(first) if name.startswith("images/")} != set()
        second.start(command="web")
        assert signed_status(second, key) == 200
        with second.http(key) as api:
            assert {api.get(f"/v1/invoices/{each}").json()["data"]["status"] for each in paid} == {"paid"}
            assert api.get(logo).content == logo_content
            pdf = api.get(f"/v1/invoices/{largest['id']}/invoice.pdf").content
            assert "999.999.999.999.999" in pdf_text(pdf).replace(",", ".")
        # These writes need every sequence to be past its restored rows.
        back_up_under_load(second, key, again)
        second.stop()

        assert "holds no logo" not in second.run("backup", quiet).stderr
        third.run("restore", quiet)
        assert all_rows(third) == all_rows(second)
        assert files_of(third) == files_of(second)
    if DATABASE_URL:
        with Installation(tmp_path / "fourth") as fourth:
            fourth.run("restore", again)
            fourth.run("verify_books")


def back_up_under_load(installation, key, path):
    """Returns the invoices that were paid before the backup began."""
    paid, stop = [], threading.Event()

    def write():
        with installation.http(key) as api:
            while not stop.is_set():
                paid.append(post(api, f"/invoices/{open_invoice(api)['id']}/pay")["id"])

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write) for _ in range(2)]
        try:
            eventually(lambda: len(paid) >= 3 or writers[0].done(), "the first payments")
            before = list(paid)
            installation.run("backup", path)
        finally:
            stop.set()
    assert [writer.result() for writer in writers] == [None, None]
    assert len(paid) > len(before)
    return before


def files_of(installation):
    folder = installation.data_dir / "files"
    return {str(path.relative_to(folder)) for path in folder.rglob("[!.]*") if path.is_file()}


def test_an_older_backup_is_migrated_and_takes_the_environments_key(tmp_path):
    path = tmp_path / "old.tar.gz"
    with (
        Installation(tmp_path / "old", DATABASE_URL="") as old,
        Installation(tmp_path / "new", SECRET_KEY="another-key-altogether") as new,
    ):
        key = old.create_workspace_with_command()
        old.run("migrate", "invoices", "0002")
        assert "holds no logo" in old.run("backup", path).stderr
        cut = tmp_path / "cut.tar.gz"
        cut.write_bytes(path.read_bytes()[:-4])
        assert "incomplete or damaged" in refusal(new, "restore", cut)

        assert "re-encrypted" in new.run("restore", path).stdout
        # `web` starts only on a current schema, and with a key that reads the secrets.
        assert signed_status(new.start(command="web"), key) == 200
