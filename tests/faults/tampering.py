"""Damage to a sound run's evidence, with the check that must notice each."""

from copy import deepcopy
from dataclasses import replace

from tests.faults import checks
from tests.faults.client import Crash


def _double_a_payment(found):
    invoice_id, bill = next((each, bill) for each, bill in found.bills.items() if bill.payments)
    found.bills[invoice_id] = bill._replace(payments=bill.payments * 2)


def _lose(arrivals):
    arrivals[:] = [each for each in arrivals if each.id != arrivals[0].id]


def _repeat_after_the_faults(found, arrivals):
    late = found.losses[-1].ended + checks.READING_SECONDS
    arrivals.extend([replace(arrivals[0], at=late), replace(arrivals[0], at=late + 1)])


def _crash_after_the_faults(found):
    late = found.losses[-1].ended
    found.crashes.append(Crash("POST /v1/invoices", late, late + 1))


def _change_a_repeat(found):
    _, again = checks.repeats(found.event_arrivals)[0]
    found.event_arrivals[found.event_arrivals.index(again)] = replace(again, content=b"{}")


DAMAGE = {
    checks.acknowledged_writes_exist_once: [
        lambda found: found.bills.popitem(),
        lambda found: found.bills.update(inv_twin=found.promises.bills[0]),
        lambda found: found.ids.append("cus_twin"),
        lambda found: found.numbers.clear(),
        _double_a_payment,
    ],
    checks.numbers_have_no_gap: [
        lambda found: found.series["invoices_invoice"].remove(min(found.series["invoices_invoice"])),
        lambda found: found.series["receipts_receipt"].append(found.series["receipts_receipt"][0]),
    ],
    checks.paid_invoices_have_one_receipt: [
        lambda found: found.receipts.pop(),
        lambda found: found.receipts.append(found.receipts[0]),
    ],
    checks.the_provider_agrees_with_the_books: [
        lambda found: found.provider_charges.append(found.provider_charges[0]),
        lambda found: found.provider_charges.pop(),
        lambda found: found.provider_refunds.append(found.provider_refunds[0]),
        lambda found: found.provider_refunds.pop(),
    ],
    checks.every_email_was_delivered: [
        lambda found: _lose(found.mail_arrivals),
        lambda found: found.mail_arrivals.append(replace(found.mail_arrivals[0], id="msg_twin")),
        lambda found: found.promises.recipients.append("forgotten@customer.example"),
    ],
    checks.every_event_was_delivered: [
        lambda found: _lose(found.event_arrivals),
        lambda found: found.event_arrivals.append(replace(found.event_arrivals[0], id="evt_twin")),
        lambda found: found.bills.update(inv_untold=found.promises.bills[0]),
    ],
    checks.only_a_loss_causes_a_repeat: [
        lambda found: found.losses.clear(),
        lambda found: _repeat_after_the_faults(found, found.mail_arrivals),
        lambda found: _repeat_after_the_faults(found, found.event_arrivals),
        _change_a_repeat,
    ],
    checks.only_a_lost_database_causes_a_500: [_crash_after_the_faults],
    checks.no_job_was_given_up: [lambda found: found.failed_jobs.append("mail.deliver")],
}


def unnoticed_damage(found):
    for check in checks.CHECKS:
        for place, damage in enumerate(DAMAGE[check]):
            damage(damaged := deepcopy(found))
            if not list(check(damaged)):
                yield check.__name__, place
