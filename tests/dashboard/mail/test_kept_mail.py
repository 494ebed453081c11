import pytest

from tests.dashboard.editor.filling import NEW, filled

WARNING = "No mail server is set up"


@pytest.mark.parametrize(("delivered", "emailed"), [(False, "on"), (False, ""), (True, "on")])
def test_finalizing_and_paying_say_when_their_email_will_not_leave(owner, settings, delivered, emailed):
    settings.MAIL_IS_DELIVERED = delivered
    form = filled(intent="finalize", send=emailed, confirmed_total=1500000)

    finalized = owner.post(NEW, form, follow=True)
    invoice = finalized.context["invoice"]
    today = invoice.created_at.astimezone(invoice.workspace.zone).date()
    payment = {
        "once": "pay",
        "amount": invoice.total,
        "paid_at": today,
        "method": "cash",
        "email_receipt": emailed,
    }
    paid = owner.post(f"{finalized.request['PATH_INFO']}/pay", payment, follow=True)

    assert "its receipt is ready" in paid.text
    assert ("its email is queued" in finalized.text) == delivered
    assert [WARNING in page.text for page in (finalized, paid)] == [bool(emailed) and not delivered] * 2
