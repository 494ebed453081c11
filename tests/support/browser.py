"""The system's Chromium, against the shared installation."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.installation import OWNER_PASSWORD

VIEWPORTS = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 375, "height": 740}}
NO_BACKGROUND_TRAFFIC = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE_MS = 30_000

expect.set_options(timeout=PATIENCE_MS)


def launch_chromium(playwright):
    found = os.environ.get("PLUGIPAY_TEST_CHROMIUM") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    assert found, "Install Chromium, or set PLUGIPAY_TEST_CHROMIUM to its path."
    return playwright.chromium.launch(executable_path=found, args=NO_BACKGROUND_TRAFFIC)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright, launch_chromium(playwright) as launched:
        yield launched


@pytest.fixture
def open_page(browser, installation):
    """Opens a page in a fresh profile. A console error fails the test, unless taken from `page.errors`."""
    pages = []

    def open_one(width="desktop", **options):
        page = browser.new_context(base_url=installation.url, viewport=VIEWPORTS[width], **options).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.errors = []
        page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        pages.append(page)
        return page

    yield open_one
    for page in pages:
        page.context.close()
    assert [error for page in pages for error in page.errors] == []


def sign_in(page, email, password=OWNER_PASSWORD):
    page.goto("/accounts/login/")
    page.locator("[name=login]").fill(email)
    page.locator("[name=password]").fill(password)
    page.locator("[name=password]").press("Enter")
    page.wait_for_url("**/dashboard")
    return page


def assert_sound(page):
    """No console error so far, no sideways scroll, and no serious accessibility finding."""
    page.wait_for_load_state()
    assert page.errors == []
    assert page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") <= 0
    options = {"resultTypes": ["violations"], "iframes": False, "preload": False}
    violations = Axe().run(page, options=options).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    assert [(found["id"], [node["html"] for node in found["nodes"]]) for found in serious] == []
