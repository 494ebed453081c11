"""The README's screenshots. Run `scripts/screenshots`."""

import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.support.browser import VIEWPORTS, launch_chromium, sign_in
from tests.support.installation import Installation

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
BUSINESS = {
    "name": "Studio Senja",
    "address": "Jl. Senopati No. 12\nJakarta Selatan 12190",
    "email": "halo@studiosenja.example",
}
BANK = {"bankName": "BCA", "accountNumber": "1234567890", "accountHolder": "Studio Senja"}
LINES = [
    {"description": "Product photography", "quantity": 20, "unitAmount": 85_000},
    {"description": "Menu design", "quantity": 1, "unitAmount": 3_300_000},
]


def shoot(page: Page, name: str) -> None:
    page.wait_for_load_state()
    page.screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(folder) as server,
        sync_playwright() as playwright,
    ):
        server.start()
        email, password, secret = (
            server.server.wait_for(rf"{label} +(\S+)")[1] for label in ("Email", "Password", "Secret")
        )
        with server.http() as api, launch_chromium(playwright) as browser:
            api.headers["Authorization"] = f"Bearer {secret}"
            # A test key would change test mode alone, and the sidebar shows the shared name.
            server.python(
                f"from plugipay.workspaces.models import Workspace as W; W.objects.update(**{BUSINESS})"
            )
            api.put("/v1/adapters/manual", json={"bankAccounts": [BANK]}).raise_for_status()
            [customer] = api.get("/v1/customers?email=accounts@villatirta.example").json()["data"]
            content = {"customerId": customer["id"], "currency": "IDR", "lines": LINES, "tax": 550_000}
            draft = api.post("/v1/invoices", json=content).json()["data"]

            page = sign_in(
                browser.new_page(base_url=server.url, viewport=VIEWPORTS["desktop"]), email, password
            )
            page.reload()
            shoot(page, "overview")
            page.goto(f"/dashboard/invoices/{draft['id']}/edit")
            expect(page.frame_locator("iframe").locator("body")).to_contain_text("Menu design")
            shoot(page, "editor")

            invoice = api.post(f"/v1/invoices/{draft['id']}/finalize").json()["data"]
            phone = browser.new_page(viewport=VIEWPORTS["phone"], device_scale_factor=1.5)
            phone.goto(invoice["hostedInvoiceUrl"])
            shoot(phone, "hosted")
            pdf = api.get(f"/v1/invoices/{draft['id']}/invoice.pdf").content
            subprocess.run(
                ["pdftoppm", "-png", "-r", "95", "-singlefile", "-", IMAGES / "pdf"], input=pdf, check=True
            )


if __name__ == "__main__":
    main()
