"""Makes a release's sample installation, schema and names, once: `python -m tests.releases.freeze [NAME]`."""

import base64
import gzip
import json
import shutil
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
import uuid
from contextlib import closing
from datetime import datetime, timedelta
from importlib.metadata import version
from pathlib import Path
from zoneinfo import ZoneInfo

from tests.support.files import image_bytes
from tests.support.installation import Installation

RELEASES = Path(__file__).parent
PUBLIC_URL = "https://pay.example.com"
LISTS = (
    "customers",
    "invoices",
    "receipts",
    "credit-notes",
    "refunds",
    "checkout-sessions",
    "plans",
    "subscriptions",
    "ledger",
    "events",
)
SINGLES = (
    "ledger/balances",
    "templates",
    "adapters",
    "webhooks",
    "checkout/settings",
    "subscriptions/settings",
    "reminders/settings",
)
SHEET = (
    "reference;customer_name;customer_email;currency;description;quantity;unit_amount\n"
    "A-1;Toko Sari;sari@toko.example;IDR;Kopi;2;Rp 125.000\n"
)


def _caller(api):
    def call(method, path, /, **body):
        headers = {"Idempotency-Key": uuid.uuid4().hex}
        return api.request(method, f"/v1{path}", json=body, headers=headers).raise_for_status().json()["data"]

    return call


def add_what_the_demo_lacks(api):
    call = _caller(api)
    logo = call("POST", "/uploads/image", base64=base64.b64encode(image_bytes()).decode())["url"]
    call(
        "PATCH",
        "/checkout/settings",
        brandLogoUrl=logo,
        receiptTemplate={"showTax": True, "cashierLabel": "Budi"},
    )
    call(
        "PUT",
        "/adapters/manual",
        bankAccounts=[{"bankName": "BCA", "accountNumber": "1", "accountHolder": "PT Senja"}],
    )
    call("PUT", "/adapters/xendit", secretKey="xnd_development_not-a-real-key")
    call("POST", "/adapters/xendit/disable")
    endpoint = call("POST", "/webhooks", url="http://127.0.0.1:9/hook", events=["plugipay.refund.*"])
    customer_id = call("POST", "/customers", name="Ayu 日本 Lestari", email="ayu@buyer.example", locale="id")[
        "id"
    ]
    lines = [{"description": "Foto produk", "quantity": 3, "unitAmount": 333_333_333_333_333}]
    invoice = call("POST", "/invoices", customerId=customer_id, currency="IDR", status="open", lines=lines)
    path = f"/invoices/{invoice['id']}"
    call("POST", f"{path}/send-email")
    call("POST", f"{path}/payments", amount=7)
    call("POST", f"{path}/payments/{call('GET', f'{path}/payments')[0]['id']}/reverse")
    call("POST", f"{path}/credit-notes", amount=111_000, reason="Satu foto batal")
    call("POST", f"{path}/payments", amount=call("GET", path)["amountDue"], method="cash")
    session = call("POST", "/checkout-sessions", amount=250_000, currency="IDR", customerId=customer_id)
    call("POST", f"/test/checkout-sessions/{session['id']}/simulate", outcome="paid")
    call("POST", "/refunds", chargeId=session["id"], amount=50_000)
    call("PATCH", f"/webhooks/{endpoint['id']}", active=False)
    call("POST", "/portal-sessions", customerId=customer_id)


def add_awkward_books(api):
    """The cases that a migration of payments, tax or the ledger is most likely to get wrong."""
    call = _caller(api)
    customer_id = call("POST", "/customers", name="PT Sulit", email="ap@sulit.example")["id"]

    def issue(amount, **more):
        lines = [{"description": "Jasa", "quantity": 1, "unitAmount": amount}]
        body = {"customerId": customer_id, "currency": "IDR", "status": "open", "lines": lines, **more}
        return call("POST", "/invoices", **body)["id"]

    def days_ago(days):
        return (_today() - timedelta(days=days)).isoformat()

    mistaken = issue(1_000_000, taxExempt=True)
    call("POST", f"/invoices/{mistaken}/payments", amount=1_000_000, paidAt=days_ago(41))
    payment_id = call("GET", f"/invoices/{mistaken}/payments")[0]["id"]
    call("POST", f"/invoices/{mistaken}/payments/{payment_id}/reverse")
    call("POST", f"/invoices/{mistaken}/payments", amount=1_000_000, paidAt=days_ago(31))

    flat = issue(1_000_000, tax=120_000, discount=50_000)
    call("POST", f"/invoices/{flat}/pay")
    call("POST", "/refunds", sourceType="invoice", sourceId=flat, amount=107_000)
    call("POST", f"/invoices/{issue(1_000_000, tax=110_000, discount=1_050_000)}/pay")
    issue(0)
    call("POST", f"/invoices/{issue(900_000)}/payments", amount=300_000)
    call("POST", f"/invoices/{issue(222_000)}/credit-notes", amount=222_000, reason="Batal")
    recovered = issue(400_000)
    call("POST", f"/invoices/{recovered}/mark-uncollectible")
    call("POST", f"/invoices/{recovered}/pay")

    twice = issue(555_000)
    api.post(f"/c/{twice}/pay", data={"option": "qris"})
    [session] = call("GET", f"/checkout-sessions?invoiceId={twice}")
    call("POST", f"/invoices/{twice}/pay")
    call("POST", f"/test/checkout-sessions/{session['id']}/simulate", outcome="paid")


def _today():
    return datetime.now(ZoneInfo("Asia/Jakarta")).date()


def read_everything(api):
    """Each answer's data, by its path."""
    answers = {f"/v1/{path}": api.get(f"/v1/{path}").raise_for_status().json()["data"] for path in SINGLES}
    for name in LISTS:
        path = f"/v1/{name}?limit=100"
        while path:
            page = api.get(path).raise_for_status().json()
            answers[path] = page["data"]
            path = page["meta"]["cursor"] and f"/v1/{name}?limit=100&cursor={page['meta']['cursor']}"
    for receipt in answers["/v1/receipts?limit=100"]:
        answers[f"/v1/receipts/{receipt['id']}"] = api.get(f"/v1/receipts/{receipt['id']}").json()["data"]
    period = f"from={_today() - timedelta(days=180)}&to={_today()}"
    paths = [
        *(f"/v1/reports/{name}?{period}" for name in ("pnl", "cash-flow", "ppn")),
        *(f"/v1/customers/{row['id']}/statement?{period}" for row in answers["/v1/customers?limit=100"]),
        *(f"/v1/invoices/{row['id']}/payments" for row in answers["/v1/invoices?limit=100"]),
    ]
    return answers | {path: api.get(path).raise_for_status().json()["data"] for path in paths}


def main():
    target = RELEASES / (sys.argv[1] if len(sys.argv) > 1 else version("plugipay-server"))
    target.mkdir()
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(folder, PLUGIPAY_PUBLIC_URL=PUBLIC_URL) as made,
    ):
        made.start()
        printed = {
            label: made.server.wait_for(rf"{label} +(\S+)")[1] for label in ("Email", "Password", "Secret")
        }
        bearer = {"Authorization": f"Bearer {printed['Secret']}"}
        with made.http() as api:
            api.headers.update(bearer)
            add_what_the_demo_lacks(api)
            add_awkward_books(api)
            workspace_id = api.get("/v1/customers").json()["data"][0]["accountId"]
        (made.folder / "sheet.csv").write_text(SHEET)
        made.run("import_file", "invoices", "sheet.csv", "--workspace", workspace_id)
        made.stop()
        with made.start(command="web").http() as api:
            api.headers.update(bearer)
            expected = {**printed, "answers": read_everything(api)}
            schema = api.get("/v1/openapi.json").raise_for_status().content
        made.stop()
        freeze_names(made.env, target)
        _pack(made, target)
    (target / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode()))
    (target / "openapi.json.gz").write_bytes(gzip.compress(schema))


def freeze_names(env, target):
    script = [sys.executable, RELEASES / "names.py"]
    names = subprocess.run(script, env=env, check=True, stdout=subprocess.PIPE).stdout
    (target / "names.json.gz").write_bytes(gzip.compress(names))


def _pack(made, target):
    # Stored PDFs are made again on demand.
    shutil.rmtree(made.data_dir / "files" / "pdf")
    made.run("backup", str(target / "backup.tar.gz"))
    with closing(sqlite3.connect(made.data_dir / "plugipay.sqlite3")) as database:
        database.execute("VACUUM")
    with tarfile.open(target / "data.tar.gz", "w:gz") as archive:
        for name in ("plugipay.sqlite3", "secret_key", "files"):
            archive.add(made.data_dir / name, name)


if __name__ == "__main__":
    main()
