"""The installed package alone, on PostgreSQL, Redis, SMTP and S3. Only scripts/check-wheel runs this.

The package has an environment of its own. The servers that it talks to run from this one.
"""

import base64
import hmac
import io
import os
import re
import subprocess
from pathlib import Path

import openpyxl
import pytest

from tests.imports.files import as_xlsx
from tests.runtime.acting import open_invoice, post, set_logo
from tests.runtime.test_up import printed
from tests.support.files import pdf_text
from tests.support.installation import DATABASE_URL, MANAGE, REDIS_URL, Installation
from tests.support.receiver import Receiver
from tests.support.s3_server import S3Server
from tests.support.smtp import attachments
from tests.support.two_step import app_code
from tests.support.waiting import eventually

VENV = Path(os.environ["PLUGIPAY_TEST_INSTALLED_VENV"])
LIST_PACKAGES = "import importlib.metadata as m; print(*(each.name for each in m.distributions()))"
IMPORT_EVERYTHING = """
from importlib import import_module, metadata
modules = [file for file in metadata.files("plugipay-server") if file.suffix == ".py"]
for file in modules:
    if file.name != "wsgi.py":
        import_module(".".join(file.with_suffix("").parts).removesuffix(".__init__"))
print(len(modules))
"""


class Installed(Installation):
    program = (VENV / "bin" / "plugipay",)


@pytest.fixture(scope="module")
def s3():
    with S3Server() as server:
        yield server


@pytest.fixture(scope="module")
def shop(tmp_path_factory, live_smtp, s3):
    assert DATABASE_URL
    assert REDIS_URL
    env = {"EMAIL_URL": live_smtp.url, "PYTHONPATH": "", **s3.env("installed")}
    with Installed(tmp_path_factory.mktemp("installed"), **env) as made:
        yield made.start("--no-demo")
        assert made.stop() == 0
        assert "Traceback" not in made.server.output, made.server.output


@pytest.fixture
def api(shop):
    with shop.http(shop.create_workspace(live=True, tax_rate="0.11")) as client:
        yield client


def test_its_environment_has_no_development_package():
    listed = subprocess.check_output([VENV / "bin" / "python", "-I", "-c", LIST_PACKAGES], text=True)
    installed = {re.sub(r"[_.]", "-", name).lower() for name in listed.split()}
    pinned = re.findall(r"^(\S+)==", (MANAGE.parent / "requirements.txt").read_text(), re.MULTILINE)
    assert installed - set(pinned) == {"plugipay-server"}


def test_an_invoice_becomes_an_emailed_receipt_and_a_signed_webhook(shop, api, live_smtp, s3):
    with Receiver() as receiver:
        secret = post(api, "/webhook-endpoints", {"url": receiver.url, "events": ["*"]})["secret"]
        set_logo(api)
        invoice = open_invoice(api)
        post(api, f"/invoices/{invoice['id']}/payments", {"amount": invoice["total"]})
        eventually(lambda: "invoice.paid" in receiver.types(), "the webhook")
    paid = receiver.requests[receiver.types().index("invoice.paid")]
    time, digest = re.fullmatch(r"t=(\d+),v1=(\w+)", paid.headers["Plugipay-Signature"]).groups()
    assert digest == hmac.digest(secret.encode(), f"{time}.".encode() + paid.body, "sha256").hex()
    assert paid.event["data"]["object"]["id"] == invoice["id"]

    receipt = api.get(f"/v1/invoices/{invoice['id']}/receipt").json()["data"]
    [mail] = live_smtp.wait_for("sari@buyer.example")
    assert receipt["number"] in pdf_text(attachments(mail)[f"{receipt['number']}.pdf"])
    assert any(receipt["id"] in name for name in s3.names("installed/pdf/"))
    assert receipt["number"].encode() in api.get(f"/v1/receipts/{receipt['id']}/receipt.escpos").content
    assert api.get("/healthz").json()["status"] == "ok"


def test_a_sweep_runs(shop, api):
    invoice = open_invoice(api)["id"]
    shop.python(
        "from invoices.models import Invoice; from plugipay.core.times import now;"
        f"Invoice.unscoped.filter(pk={invoice!r}).update(due_at=now())"
    )
    eventually(lambda: api.get(f"/v1/invoices/{invoice}").json()["data"]["status"] == "past_due", "a sweep")


def test_a_workbook_is_imported(api):
    content = base64.b64encode(as_xlsx([["name", "email"], ["Budi", "budi@buyer.example"]])).decode()
    upload = post(api, "/imports", {"kind": "customers", "base64": content})["id"]
    eventually(lambda: api.get(f"/v1/imports/{upload}").json()["data"]["status"] == "ready", "the check")
    post(api, f"/imports/{upload}/confirm")
    assert eventually(lambda: api.get("/v1/customers").json()["data"], "the import")[0]["name"] == "Budi"


def test_the_owner_exports_a_workbook_and_turns_on_two_step_sign_in(shop):
    def submit(path, **form):
        browser.get(path)
        return browser.post(path, data={**form, "csrfmiddlewaretoken": browser.cookies["csrftoken"]})

    with shop.http() as browser:
        submit("/accounts/login/", login=printed(shop, "Email"), password=printed(shop, "Password"))
        export = browser.get("/dashboard/exports/customers", params={"format": "xlsx"})
        assert openpyxl.load_workbook(io.BytesIO(export.content)).active.max_row == 1

        submit("/accounts/reauthenticate/", password=printed(shop, "Password"))
        activate = "/accounts/2fa/totp/activate/"
        key = re.search(r"\b[A-Z2-7]{32}\b", browser.get(activate).text)[0]
        form = {"code": app_code(key), "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        assert browser.post(activate, data=form).headers["Location"] == "/accounts/2fa/recovery-codes/"


def test_every_module_imports_and_a_backup_is_made(shop):
    assert int(shop.python(IMPORT_EVERYTHING)) > 300
    shop.run("backup", "backup.tar.gz")
    assert (shop.folder / "backup.tar.gz").stat().st_size
