from datetime import UTC, datetime
from functools import partial

import pytest

from invoices.models import Invoice
from plugipay.core import times
from plugipay.customers.models import Customer
from plugipay.mail.models import Message
from plugipay.workspaces.models import AuditEntry, Workspace
from tests.dashboard.editor.filling import NEW, edit_url, fields_of, filled, saved, send
from tests.support.dashboard import signed_in
from tests.support.merchant import LINE, Merchant
from tests.support.races import race
from tests.support.subscribing import in_trial


def counts(merchant):
    return [model.within(merchant.tenant).count() for model in (Invoice, Customer, Message)]


def test_finalizing_makes_the_customer_invoice_and_email_once(merchant, owner):
    form = filled(intent="finalize", send="on", tax_follows="on", discount="500.000", confirmed_total=1110000)
    invoice = saved(merchant, send(owner, form))
    assert (invoice["status"], invoice["tax"], invoice["total"]) == ("open", 110_000, 1_110_000)
    assert saved(merchant, send(owner, form))["id"] == invoice["id"]
    assert "already sent" in send(owner, {**form, "memo": "Changed after going back"}).text
    assert counts(merchant) == [1, 1, 1]


def test_simultaneous_submissions_make_one_invoice(transactional_db):
    merchant, form = Merchant.create(), filled()
    responses = race(partial(send, client, form) for client in [signed_in(merchant) for _ in range(4)])
    assert len({response.url for response in responses}) == 1
    assert counts(merchant) == [1, 1, 0]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"confirmed_total": 1}, "The total is now Rp1.500.000"),
        ({"new_email": "", "send": "on"}, "no email address. Give one"),
        ({"quantity": "1,5"}, "whole number"),
        ({"quantity": "1,250"}, "could mean 1250 or 1,25. For the first, type 1250."),
        ({"quantity": " １２.５００"}, "could mean 12500 or 12.5."),
        ({"quantity": "10.000"}, "could mean 10000 or 10. Type it as one of those."),
        ({"terms": "on_date"}, "Choose the due date"),
        ({"customer": "cus_unknown"}, "Choose a customer"),
    ],
)
def test_a_refused_form_saves_nothing_keeps_everything_and_can_be_mended(merchant, owner, fault, message):
    good = filled(intent="finalize", confirmed_total=1500000, memo="<b>Thanks</b>", discount="0")
    response = send(owner, good | fault)
    assert message in response.text
    assert counts(merchant) == [0, 0, 0]
    kept = fields_of(response)
    for name in ("customer", "new_name", "new_email", "description", "quantity", "price", "memo", "terms"):
        assert kept[name] == [(good | fault)[name]]
    assert saved(merchant, send(owner, good))["status"] == "open"


@pytest.mark.parametrize(
    ("terms", "day"),
    [("net_7", "02-08"), ("net_14", "02-15"), ("net_30", "03-02"), ("end_of_month", "02-29")],
)
def test_terms_count_from_the_workspaces_day(merchant, owner, terms, day):
    with times.pretending(datetime(2028, 1, 31, 18, tzinfo=UTC)):
        response = send(owner, filled(terms=terms))
    assert saved(merchant, response)["dueAt"] == f"2028-{day}T16:59:59.999Z"


@pytest.mark.parametrize(
    ("zone", "currency", "due_at"),
    [("Pacific/Kiritimati", "IDR", "2999-12-31T23:30:00.123Z"), ("America/Adak", "KWD", "2031-03-01T02:03Z")],
)
def test_saving_an_untouched_draft_changes_nothing(ppn_merchant, zone, currency, due_at):
    owner, workspace = signed_in(ppn_merchant), Workspace.objects.filter(pk=ppn_merchant.workspace_id)
    workspace.update(time_zone=zone)
    draft = ppn_merchant.invoice(
        "draft",
        currency=currency,
        dueAt=due_at,
        lines=[{**LINE, "description": "One\r\ntwo\nthree\r<&>", "metadata": {"sku": "7"}}, LINE],
        discount=1500,
        tax=7,
        taxExempt=True,
        memo="First\r\nsecond\nthird",
        metadata={"order": "9"},
        **in_trial(ppn_merchant),
    )
    form, entries = fields_of(owner.get(edit_url(draft))), AuditEntry.unscoped.count()
    workspace.update(time_zone="Asia/Jakarta")
    assert saved(ppn_merchant, send(owner, form, edit_url(draft))) == draft
    assert AuditEntry.unscoped.count() == entries


def test_a_thousand_lines_open_and_are_reordered_with_their_metadata(merchant, owner):
    lines = [{**LINE, "description": f"Item {n}", "metadata": {"n": str(n)}} for n in range(1000)]
    draft = merchant.invoice("draft", lines=lines)
    form = fields_of(owner.get(edit_url(draft)))
    for column in ("source", "description", "quantity", "price"):
        form[column].reverse()
    assert send(owner, form, edit_url(draft)).status_code == 302
    after = Invoice.find(merchant.tenant, draft["id"]).lines.values_list("description", "metadata")
    assert list(after) == [(line["description"], line["metadata"]) for line in reversed(lines)]


def test_changes_made_elsewhere_are_replaced_only_knowingly(merchant, owner):
    draft = merchant.invoice("draft")
    form = fields_of(owner.get(edit_url(draft))) | {"memo": "Mine"}
    merchant.patch(f"/invoices/{draft['id']}", {"memo": "Theirs"})
    warned = send(owner, form, edit_url(draft))
    assert "changed elsewhere" in warned.text
    assert saved(merchant, send(owner, fields_of(warned), edit_url(draft)))["metadata"] == {"memo": "Mine"}


def test_a_draft_is_finalized_once_and_then_no_longer_opens(merchant, owner):
    draft = merchant.invoice("draft")
    form = fields_of(owner.get(edit_url(draft))) | {"intent": "finalize", "confirmed_total": draft["total"]}
    for _ in range(2):
        assert saved(merchant, send(owner, form | {"send": "on"}, edit_url(draft)))["status"] == "open"
    assert counts(merchant) == [1, 1, 1]
    assert owner.get(edit_url(draft)).url == f"/dashboard/invoices/{draft['id']}"


def test_only_the_workspaces_own_customer_is_preselected(merchant, owner):
    own, foreign = merchant.customer(), merchant.with_key(mode="live").customer()
    assert fields_of(owner.get(NEW, {"customer": own["id"]}))["customer_search"] == [own["name"]]
    assert fields_of(owner.get(NEW, {"customer": foreign["id"]}))["customer_search"] == [""]


def test_another_customer_takes_a_draft_off_its_subscription(merchant, owner):
    draft, other = merchant.invoice("draft", **in_trial(merchant)), merchant.customer(name="Budi")["id"]
    form = fields_of(owner.get(edit_url(draft))) | {"customer": other}
    after = saved(merchant, send(owner, form, edit_url(draft)))
    assert (after["customerId"], after["subscriptionId"]) == (other, None)
