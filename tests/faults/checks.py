"""What must hold after the faults. Each check yields what it finds wrong."""

from collections import Counter, defaultdict
from itertools import pairwise

# What a process sent just before it was killed may be read a little after.
READING_SECONDS = 3


def acknowledged_writes_exist_once(found):
    yield from _differences(found.promises.bills, found.bills.values())
    yield from _differences(found.promises.ids, found.ids)
    for invoice_id, number in found.promises.numbers.items():
        if found.numbers.get(invoice_id) != number:
            yield f"{invoice_id} is no longer {number}"


def numbers_have_no_gap(found):
    for table, numbers in found.series.items():
        endings = [(table, number and int(number.rpartition("-")[2])) for number in numbers]
        yield from _differences([(table, place + 1) for place in range(len(numbers))], endings)


def paid_invoices_have_one_receipt(found):
    paid = [(each, sum(bill.payments)) for each, bill in found.bills.items() if bill.status == "paid"]
    yield from _differences(paid, [(source, amount) for _, source, amount in found.receipts])


def the_provider_agrees_with_the_books(found):
    yield from _differences(found.provider_charges, found.booked_charges)
    yield from _differences(found.provider_refunds, found.booked_refunds)


def every_email_was_delivered(found):
    sent = [(each, to, outcome) for each, _, to, outcome in found.messages if outcome != "test_clock"]
    yield from _differences(sent, {(each.id, each.content[0], "sent") for each in found.mail_arrivals})
    about = Counter(name for _, source, to, _ in found.messages for name in (source, to))
    for owed in (*found.promises.recipients, *(receipt[0] for receipt in found.receipts)):
        if about[owed] != 1:
            yield f"{about[owed]} emails for {owed}"


def every_event_was_delivered(found):
    yield from _differences([event[0] for event in found.events], {each.id for each in found.event_arrivals})
    for name, invoices in {
        "created": found.bills,
        "paid": [each for each, bill in found.bills.items() if bill.status == "paid"],
        "voided": [each for each, bill in found.bills.items() if bill.status == "void"],
    }.items():
        told = [(name, about) for _, kind, about in found.events if kind == f"plugipay.invoice.{name}.v1"]
        yield from _differences([(name, each) for each in invoices], told)


def only_a_loss_causes_a_repeat(found):
    for first, again in repeats([*found.mail_arrivals, *found.event_arrivals]):
        if first.content != again.content:
            yield f"{first.id} changed when it was repeated"
        if not any(
            first.id in loss.unrecorded and first.at < loss.ended + READING_SECONDS and loss.began < again.at
            for loss in found.losses
        ):
            yield f"{first.id} was repeated, though nothing fell between sending and recording it"


def only_a_lost_database_causes_a_500(found):
    """The client repeats a 500, which would hide a deadlock, or a write that needs Redis."""
    for crash in found.crashes:
        if not any(began < crash.ended and crash.began < ended for began, ended in found.outages):
            yield f"{crash.request} was answered 500 while the database was up"


def no_job_was_given_up(found):
    yield from found.failed_jobs


CHECKS = (
    acknowledged_writes_exist_once,
    numbers_have_no_gap,
    paid_invoices_have_one_receipt,
    the_provider_agrees_with_the_books,
    every_email_was_delivered,
    every_event_was_delivered,
    only_a_loss_causes_a_repeat,
    only_a_lost_database_causes_a_500,
    no_job_was_given_up,
)


def discrepancies(found):
    return {check.__name__: wrong for check in CHECKS if (wrong := list(check(found)))}


def repeats(arrivals):
    by_id = defaultdict(list)
    for arrival in arrivals:
        by_id[arrival.id].append(arrival)
    return [pair for copies in by_id.values() for pair in pairwise(copies)]


def _differences(wanted, actual):
    wanted, actual = Counter(iter(wanted)), Counter(iter(actual))
    yield from (f"missing: {each}" for each in (wanted - actual).elements())
    yield from (f"unexpected: {each}" for each in (actual - wanted).elements())
