"""Tries the Plugipay that is installed beside this Python, in the current folder. See scripts/check-wheel."""

import os
import re
import subprocess
import sys
import threading
import uuid
from typing import Any

import httpx

START_SECONDS = 180


def require(holds: object, problem: str) -> None:
    if not holds:
        sys.exit(f"The installed package is broken: {problem}")


def read_welcome(server: subprocess.Popen[str]) -> dict[str, str]:
    timer = threading.Timer(START_SECONDS, server.terminate)
    timer.start()
    printed = ""
    for line in server.stdout or ():
        printed += line
        if "is running at" in line:
            break
    timer.cancel()
    welcome = dict(re.findall(r"(Email|Password|Secret|running at) +(\S+)", printed))
    require(len(welcome) == 4, f"`plugipay up` printed:\n{printed}")
    return welcome


def styled_page(client: httpx.Client, url: str, **options: Any) -> str:
    page = client.get(url, **options).raise_for_status().text
    assets = re.findall(r'(?:href|src)="(/static/[^"#]+)', page)
    require(any(".css" in asset for asset in assets), f"{url} has no stylesheet")
    for asset in set(assets):
        require(client.get(asset).raise_for_status().content, f"{asset} is empty")
    return page


def try_pages(browser: httpx.Client, email: str, password: str) -> None:
    page = styled_page(browser, "/accounts/login/", headers={"Accept-Language": "id"})
    require("Masuk" in page, "the sign-in page is not translated")
    form = {"login": email, "password": password, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    browser.post("/accounts/login/", data=form)
    for url in ("/dashboard", "/dashboard/invoices", "/admin/", "/v1/docs"):
        styled_page(browser, url)


def try_an_invoice(api: httpx.Client) -> None:
    def post(path: str, **body: Any) -> Any:
        response = api.post(f"/v1{path}", json=body, headers={"Idempotency-Key": uuid.uuid4().hex})
        return response.raise_for_status().json()["data"]

    lines = [{"description": "Kopi", "quantity": 2, "unitAmount": 75_000}]
    customer = post("/customers", name="Sari")
    invoice = post("/invoices", customerId=customer["id"], currency="IDR", lines=lines, status="open")
    hosted = invoice["hostedInvoiceUrl"]
    require(invoice["number"] in styled_page(api, hosted), "the hosted page lacks its invoice")
    post(f"/invoices/{invoice['id']}/pay")
    receipt = api.get(f"/v1/invoices/{invoice['id']}/receipt").raise_for_status().json()["data"]
    require(receipt["number"] in styled_page(api, f"/r/{receipt['id']}"), "the receipt's page lacks it")
    for url in (f"{hosted}/invoice.pdf", f"/r/{receipt['id']}/receipt.pdf"):
        require(api.get(url).raise_for_status().content.startswith(b"%PDF-"), f"{url} is no PDF")


def main() -> None:
    command = [f"{sys.prefix}/bin/plugipay", "up", "--port", "0"]
    env = {name: value for name, value in os.environ.items() if name in ("PATH", "HOME", "LANG")}
    env["PLUGIPAY_LOG_LEVEL"] = "warning"
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            welcome = read_welcome(server)
            with httpx.Client(base_url=welcome["running at"], timeout=120, trust_env=False) as client:
                try_pages(client, welcome["Email"], welcome["Password"])
                client.headers["Authorization"] = f"Bearer {welcome['Secret']}"
                try_an_invoice(client)
        finally:
            server.terminate()
    require(server.returncode == 0, f"`plugipay up` ended with status {server.returncode}")
    print("It serves styled pages, and turns an invoice into a PDF and a receipt.")


if __name__ == "__main__":
    main()
