import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_sound, sign_in
from tests.support.installation import OWNER_PASSWORD
from tests.support.two_step import app_code

pytestmark = pytest.mark.slow


def test_an_owner_turns_on_two_step_and_signs_in_with_it(open_page, live_key):
    def enter(label, text):
        page.get_by_label(label, exact=True).fill(text)
        page.keyboard.press("Enter")

    page = sign_in(open_page("phone"), live_key.owner_email)
    page.goto("/dashboard/profile")
    page.get_by_role("link", name="Set up").click()
    enter("Password", OWNER_PASSWORD)
    key = page.locator("#setup-key").inner_text()
    assert_sound(page)
    assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 0
    enter("Code", app_code(key))
    expect(page.get_by_role("listitem")).to_have_count(10)

    page.context.clear_cookies()
    page.goto("/dashboard/profile")
    page.get_by_label("Email").fill(live_key.owner_email)
    enter("Password", OWNER_PASSWORD)
    enter("Code", "1")
    expect(page.get_by_text("That code is not right")).to_be_visible()
    enter("Code", app_code(key))
    expect(page.get_by_role("heading", name="Profile and security")).to_be_visible()
