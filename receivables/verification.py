"""Statements against the ledger, and reminders against their invoices and mail."""

from collections.abc import Iterator

from django.db.models import F, Q

from invoices.services.postings import SOURCE_TYPE
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind
from plugipay.ledger.selectors import IS_DEBIT
from plugipay.ledger.verification import faulty_transactions
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import Tenant
from receivables.models import MAIL_SOURCE, Reminder
from receivables.statements import MOVEMENTS

RAISES_THE_BALANCE = Q(kind__in=[Kind.INVOICE, Kind.PAYMENT_REVERSAL, Kind.WRITE_OFF_REVERSAL])


def statement_discrepancies(tenant: Tenant) -> Iterator[str]:
    """Statements add up to `receivable` as long as each of its rows is a movement that they can name."""
    rows = LedgerEntry.within(tenant).filter(code=accounts.RECEIVABLE)
    on_its_side = RAISES_THE_BALANCE & IS_DEBIT | ~RAISES_THE_BALANCE & ~IS_DEBIT
    unnamed = rows.exclude(on_its_side, source_type=SOURCE_TYPE, kind__in=list(MOVEMENTS))
    return faulty_transactions(unnamed, "moves receivable in a way that no statement can show")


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
