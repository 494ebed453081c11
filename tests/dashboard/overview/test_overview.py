from datetime import date

import pytest
import time_machine

from dashboard.charts import Scale
from invoices.demo import seed_invoices
from invoices.services.past_due import mark_overdue_invoices
from plugipay.mail.models import Message
from tests.support.dashboard import signed_in
from tests.support.paying import BANK


def test_figures_are_per_currency_and_months_are_the_workspaces(merchant):
    # Already November in Jakarta.
    with time_machine.travel("2026-10-31T18:00:00Z"):
        late = merchant.invoice(dueAt="2026-11-30")
        paid_later = merchant.invoice(tax=500_000)
    with time_machine.travel("2026-12-10T03:00:00Z"):
        merchant.post(f"/invoices/{paid_later['id']}/pay")
        for status in ("open", "draft", "void", "uncollectible"):
            merchant.invoice(status, currency="USD")
        mark_overdue_invoices()

        context = signed_in(merchant).get("/dashboard").context

    rupiah, dollars = context["figures"]
    assert (rupiah.receivable.outstanding, rupiah.receivable.overdue) == (5_000_000, 5_000_000)
    assert [(month.start, month.invoiced, month.collected) for month in rupiah.months[-3:]] == [
        (date(2026, 10, 1), 0, 0),
        (date(2026, 11, 1), 10_500_000, 0),
        (date(2026, 12, 1), 0, 5_500_000),
    ]
    assert (dollars.receivable.outstanding, dollars.receivable.overdue) == (5_000_000, 0)
    assert dollars.this_month.invoiced == 10_000_000
    assert [task.detail for task in context["tasks"]] == ["10 days late", "Draft, not issued yet"]
    assert late["id"] in context["tasks"][0].url


def test_failed_mail_needs_attention(merchant, owner):
    merchant.receipt()
    Message.unscoped.update(status="failed")

    assert "1 email could not be sent" in owner.get("/dashboard").text


def test_the_checklist_follows_the_data_and_ignores_the_demo(merchant, owner):
    def done():
        return [step.done for step in owner.get("/dashboard").context["steps"]]

    seed_invoices(merchant.tenant)
    assert done() == [False, False, False]
    merchant.patch("/checkout/settings", {"businessAddress": "Jl. Braga 1"})
    merchant.invoice("draft")
    assert done() == [True, False, True]
    merchant.with_key(mode="live").request("PUT", "/adapters/manual", {"bankAccounts": [BANK]})
    assert done() == [True, False, True]
    merchant.request("PUT", "/adapters/manual", {"bankAccounts": [BANK]})
    assert done() == []


@pytest.mark.parametrize(("largest", "top", "label"), [(0, 400, "400"), (27_000_000, 30_000_000, "30M")])
def test_a_charts_scale_is_round(largest, top, label):
    scale = Scale.fitting([largest], "IDR")

    assert (scale.top, scale.labels[0], scale.percent(top // 2), scale.percent(-1)) == (
        top,
        label,
        "50.00",
        "0.00",
    )
