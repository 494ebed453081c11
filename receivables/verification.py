"""Statements against the ledger, and reminders against their invoices and mail."""

from collections.abc import Iterator

from django.db.models import F, Q

from invoices.services.postings import SOURCE_TYPE
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import Tenant
from receivables.models import MAIL_SOURCE, Reminder
from receivables.statements import KINDS, MEMO

RAISES_THE_BALANCE = {"invoice", "payment_reversal", "write_off_reversal"}


def statement_discrepancies(tenant: Tenant) -> Iterator[str]:
    """Statements add up to `receivable` as long as each of its rows is a movement that they can name."""
    rows = LedgerEntry.within(tenant).filter(code=accounts.RECEIVABLE)
    for tx_id, source_type, direction, memo in rows.values_list(
        "tx_id", "source_type", "direction", "memo"
    ).iterator():
        read = MEMO.fullmatch(memo)
        is_debit = direction == LedgerEntry.Direction.DEBIT
        if source_type != SOURCE_TYPE or not read or (KINDS[read["what"]] in RAISES_THE_BALANCE) != is_debit:
            yield f"ledger transaction {tx_id} moves receivable in a way that no statement can show"


def reminder_discrepancies(tenant: Tenant) -> Iterator[str]:
    reminders = Reminder.within(tenant)
    faults = {
        "is for another tenant's invoice": ~Q(invoice__workspace=F("workspace"), invoice__mode=F("mode")),
        "asks for more than its invoice's total": Q(amount_due__gt=F("invoice__total")),
        "is not in its invoice's currency": ~Q(currency=F("invoice__currency")),
        "went before its invoice was issued": Q(invoice__issued_at=None)
        | Q(created_at__lt=F("invoice__issued_at")),
        "has mail about something else": ~Q(message__source_id=F("invoice_id")),
    }
    for fault, condition in faults.items():
        for reminder_id in reminders.filter(condition).values_list("id", flat=True):
            yield f"reminder {reminder_id} {fault}"
    mail = Message.within(tenant).filter(source_type=MAIL_SOURCE)
    unrecorded = mail.exclude(id__in=reminders.values("message_id"))
    for message_id in unrecorded.values_list("id", flat=True):
        yield f"message {message_id} is a reminder with no record, so it could go again"
