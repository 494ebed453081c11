from plugipay.mail.models import Message
from tests.support.books import at
from tests.support.dashboard import filled, signed_in
from tests.support.reminding import issue, sweep

SETTINGS = "/dashboard/settings/reminders"


def test_reminders_are_previewed_turned_on_followed_and_stopped(merchant):
    invoice = issue(merchant)
    page = f"/dashboard/invoices/{invoice['id']}"
    typed = {"enabled": "on", "before": "3", "after": "14; 2 7", "en_overdue_subject": "Pay <b>{amount}"}
    with at("2026-03-23T09:00"):
        owner = signed_in(merchant)
        assert "1 unpaid invoice has passed a reminder date" in owner.get(SETTINGS).text
        preview = owner.post(f"{SETTINGS}/preview", {**typed, "catch_up": "on"}).text
        assert "1 email goes now" in preview
        assert "Pay &lt;b&gt;Rp1.500.000" in preview
        for mistake, message in [
            ({"after": "1.5"}, "Use whole numbers"),
            ({"after": "400"}, "at most 365 days"),
            ({"after": "", "before": ""}, "Choose from 1 to 10"),
            ({"id_upcoming_body": "Halo {nama}"}, "{nama} is not a placeholder"),
        ]:
            refused = owner.post(SETTINGS, typed | mistake).text
            assert message in refused
            assert "Pay &lt;b&gt;{amount}" in refused
        assert "Automatic reminders are off" in owner.get(page).text

        assert "1 is about to go" in owner.post(SETTINGS, {**typed, "catch_up": "on"}, follow=True).text
        assert merchant.get("/reminders/settings").ok["days"] == [-3, 2, 7, 14]
        sweep("2026-03-23T09:00")
        shown = owner.get(page).text
        assert "The reminder for alice@buyer.example was kept" in shown
        assert "Next reminder: 27 March 2026" in shown
        assert ">Reminder</span>" in owner.get("/dashboard/mail").text
        assert "Resume reminders" in owner.post(f"{page}/reminders", {"enabled": "false"}, follow=True).text
        assert "Next reminder" in owner.post(f"{page}/reminders", {"enabled": "true"}, follow=True).text


def test_a_statement_is_shown_and_emailed_once_for_the_chosen_period(merchant, owner):
    invoice = issue(merchant)
    customer = f"/dashboard/customers/{invoice['customerId']}"
    march = f"{customer}/statement?start=2026-03-01&end=2026-03-31"
    assert f"{customer}/statement" in owner.get(customer).text
    assert invoice["number"] in owner.get(march).text
    assert "Nothing happened" in owner.get(f"{march}&currency=USD").text
    assert "ends before it starts" in owner.get(f"{customer}/statement?start=2026-03-02&end=2026-03-01").text
    assert owner.get(f"{customer}/statement.pdf?start=soon").status_code == 400
    assert 'aria-invalid="true"' in owner.post(march, filled(to="nobody")).text
    form = filled(to="finance@buyer.example")
    assert [owner.post(march, form).url for _ in range(2)] == [march, march]
    assert Message.unscoped.get().attachment["end"] == "2026-03-31"
