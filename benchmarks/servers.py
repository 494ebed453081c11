"""The product and the baseline, side by side on one database."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

from benchmarks.client import Connection, Request
from tests.support.installation import Installation, Key, free_port
from tests.support.waiting import eventually

ROOT = Path(__file__).resolve().parent.parent
LINES = [("Desain logo", 1, 7_500_000), ("Foto produk", 20, 85_000), ("Konsultasi", 4, 400_000)]
BANK = {"bankName": "BCA", "accountNumber": "1234567890", "accountHolder": "PT Kopi Senja"}
# The product's defaults, which test installations change; and no rate limit to run into.
SETTINGS = {
    "PLUGIPAY_SWEEP_SECONDS": "30",
    "PLUGIPAY_WEB_THREADS": "32",
    "PLUGIPAY_RATE_LIMIT": "1000000",
    "PLUGIPAY_PAGE_RATE_LIMIT": "1000000",
}


@contextmanager
def scratch_installation() -> Iterator[Installation]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(folder, **SETTINGS, PYTHONPATH=str(ROOT)) as made,
    ):
        yield made


def baseline_env(installation: Installation) -> dict[str, str]:
    return {**installation.env, "DJANGO_SETTINGS_MODULE": "benchmarks.baseline.settings"}


@contextmanager
def baseline_beside(installation: Installation) -> Iterator[str]:
    port = free_port()
    url = f"http://127.0.0.1:{port}"

    def answers() -> bool:
        try:
            return httpx.get(f"{url}/invoices", trust_env=False).is_success
        except httpx.TransportError:
            return False

    command = [sys.executable, "-m", "benchmarks.baseline", str(port)]
    with subprocess.Popen(command, env=baseline_env(installation), cwd=installation.folder) as server:
        try:
            eventually(answers, "the baseline")
            yield url
        finally:
            server.terminate()


def create_request(connection: Connection, key: Key) -> Request:
    """Sets up a live workspace that takes bank transfers, and gives the request that creates its invoices."""
    connection.send(Request("PUT", "/v1/adapters/manual", json.dumps({"bankAccounts": [BANK]}).encode(), key))
    details = {"name": "Ayu Lestari", "email": "ayu@example.com"}
    customer = connection.json(Request("POST", "/v1/customers", json.dumps(details).encode(), key))["data"]
    lines = [{"description": name, "quantity": count, "unitAmount": price} for name, count, price in LINES]
    body = {
        "customerId": customer["id"],
        "currency": "IDR",
        "status": "open",
        "tax": 1_188_000,
        "lines": lines,
    }
    return Request("POST", "/v1/invoices", json.dumps(body).encode(), key)


def baseline_create_request() -> Request:
    lines = [{"description": name, "quantity": count, "unit_amount": price} for name, count, price in LINES]
    body = {"customer": 1, "currency": "IDR", "status": "open", "tax": 1_188_000, "lines": lines}
    return Request("POST", "/invoices", json.dumps(body).encode())
