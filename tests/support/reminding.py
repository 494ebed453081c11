"""Invoices that fall due on 20 March 2026, and the reminder job run at a time in Jakarta."""

from receivables.services.remind import send_due_reminders
from tests.support.books import at
from tests.support.worker import run_due_jobs


def turn_on(merchant, when="2026-03-01T09:00", **fields):
    with at(when):
        return merchant.patch("/reminders/settings", {"enabled": True, "days": [-3, 1, 7], **fields}).ok


def issue(merchant, when="2026-03-01T09:00", **fields):
    with at(when):
        return merchant.invoice(**{"dueAt": "2026-03-20", **fields})


def sweep(when, *, deliver=True):
    with at(when):
        send_due_reminders()
        if deliver:
            run_due_jobs("mail")


def reminders(merchant, invoice, field="day"):
    return [each[field] for each in merchant.get(f"/invoices/{invoice['id']}/reminders").ok["reminders"]]


def remind_and_opt_out(merchant):
    turn_on(merchant)
    invoice = issue(merchant)
    sweep("2026-03-17T09:00", deliver=False)
    assert merchant.patch(f"/invoices/{invoice['id']}/reminders", {"enabled": False}).ok
    return invoice
