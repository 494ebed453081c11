"""Makes this version's sample installation, once for each release: `python -m tests.releases.freeze`."""

import base64
import gzip
import json
import shutil
import sqlite3
import tarfile
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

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


def add_what_the_demo_lacks(api):
    def call(method, path, /, **body):
        return api.request(method, f"/v1{path}", json=body).raise_for_status().json()["data"]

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
    return answers


def main():
    target = RELEASES / version("plugipay-server")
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
            workspace_id = api.get("/v1/customers").json()["data"][0]["accountId"]
        (made.folder / "sheet.csv").write_text(SHEET)
        made.run("import_file", "invoices", "sheet.csv", "--workspace", workspace_id)
        made.stop()
        with made.start(command="web").http() as api:
            api.headers.update(bearer)
            expected = {**printed, "answers": read_everything(api)}
        made.stop()
        _pack(made, target)
    (target / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode()))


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
