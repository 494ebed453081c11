import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_sound, sign_in

pytestmark = pytest.mark.slow


def test_a_template_is_previewed_while_typing_and_then_saved(open_page, live_key):
    page = sign_in(open_page(), live_key.owner_email)
    page.goto("/dashboard/settings/templates")
    page.get_by_role("link", name="Edit").first.click()
    preview = page.frame_locator("iframe:not(.is-loading)").locator("body")
    expect(preview).to_contain_text("SAMPLE-0001")
    history_length = page.evaluate("history.length")

    for account in ("BCA 111", "Mandiri 222"):
        page.get_by_label("Terms and payment instructions").fill(account)
        expect(preview).to_contain_text(account)
    assert page.evaluate("history.length") == history_length
    assert_sound(page)

    page.get_by_role("button", name="Save template").click()
    page.goto("/dashboard/settings/templates")
    page.get_by_role("link", name="Edit").first.click()
    expect(page.get_by_label("Terms and payment instructions")).to_have_value("Mandiri 222")
