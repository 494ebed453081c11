import pytest
from django.test import Client

from tests.support.dashboard import filled


@pytest.mark.parametrize("status", ["open", "paid", "void"])
def test_a_link_is_replaced_once_for_one_press(owner, merchant, status):
    invoice = merchant.invoice(status)
    path, form = f"/dashboard/invoices/{invoice['id']}", filled()
    assert 'data-open="replace-link"' in owner.get(path).text
    owner.post(f"{path}/replace-link", form)
    page = owner.post(f"{path}/replace-link", form, follow=True).text

    link = merchant.get(f"/invoices/{invoice['id']}").ok["hostedInvoiceUrl"]
    assert (link in page, page.count("The link was replaced")) == (True, 1)
    # A void invoice cannot be sent, so nothing may ask for that.
    assert ("Send it, or share" in page, "send the invoice again" in page) == (status != "void",) * 2
    assert [Client().get(url).status_code for url in (invoice["hostedInvoiceUrl"], link)] == [404, 200]


def test_a_draft_is_not_offered_it(owner, merchant):
    assert "replace-link" not in owner.get(f"/dashboard/invoices/{merchant.invoice('draft')['id']}").text
