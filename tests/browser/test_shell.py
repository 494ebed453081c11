import pytest
from playwright.sync_api import expect

from tests.support.browser import VIEWPORTS, assert_sound, sign_in

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("width", VIEWPORTS)
def test_the_mode_and_language_can_be_switched(open_page, live_key, width):
    page = sign_in(open_page(width), live_key.owner_email)
    expect(page.get_by_role("banner")).to_contain_text("Test mode")
    page.wait_for_load_state()
    assert page.evaluate("scrollY") == 0

    page.get_by_role("button", name="Live", exact=True).click()
    expect(page.get_by_role("banner")).to_contain_text("Live mode")

    if width == "phone":
        page.get_by_role("button", name="Menu").click()
    page.locator("summary", has_text=live_key.owner_email).click()
    page.get_by_role("button", name="Bahasa Indonesia").click()
    expect(page.locator("html")).to_have_attribute("lang", "id")
    assert_sound(page)

    page.goto("/dashboard/settings/keys")
    expect(page.locator(".tabs [aria-current]")).to_be_in_viewport(ratio=0.9)
