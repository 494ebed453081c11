"""The ledger's accounts and entries, in a merchant's words."""

from django.utils.translation import gettext_lazy as _

from dashboard.payments.labels import provider_label
from invoices.services.postings import CHECKOUT_SOURCE_TYPE
from payments.adapters.registry import MANUAL
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind
from plugipay.ledger.selectors import Balance

ACCOUNT_LABELS = {
    accounts.RECEIVABLE: _("Owed by customers"),
    accounts.REVENUE: _("Sales"),
    accounts.REFUNDS: _("Refunds"),
    accounts.OVER_REFUNDS: _("Returned beyond what was paid"),
    accounts.BAD_DEBT: _("Written off"),
    accounts.TAX_PAYABLE: _("Tax on sales"),
    accounts.CUSTOMER_CREDIT: _("Overpaid by customers"),
}
GROW_BY_CREDIT = {accounts.REVENUE, accounts.TAX_PAYABLE, accounts.CUSTOMER_CREDIT}

HAPPENINGS = {
    Kind.INVOICE: _("Invoice issued"),
    Kind.VOID: _("Invoice voided"),
    Kind.WRITE_OFF: _("Invoice written off"),
    Kind.WRITE_OFF_REVERSAL: _("Write-off undone"),
    Kind.PAYMENT: _("Payment received"),
    Kind.PAYMENT_REVERSAL: _("Payment taken back"),
    Kind.REFUND: _("Refund"),
    Kind.REFUND_REVERSAL: _("Refund undone"),
}


def account_label(code: str) -> str:
    if code == accounts.gateway(MANUAL):
        return str(_("Paid to you directly"))
    if code.startswith(accounts.GATEWAY_PREFIX):
        provider = provider_label(code.removeprefix(accounts.GATEWAY_PREFIX))
        return _("Paid through %(provider)s") % {"provider": provider}
    return str(ACCOUNT_LABELS.get(code, code))


def plain_balance(balance: Balance) -> int:
    """Positive on the account's usual side, so that sales do not read as a loss."""
    return -balance.net_debit if balance.code in GROW_BY_CREDIT else balance.net_debit


def describe_entry(entry: LedgerEntry) -> tuple[str, str]:
    """What happened, and to which document."""
    is_link = entry.source_type == CHECKOUT_SOURCE_TYPE
    document = str(_("Payment link")) if is_link else entry.source_number or ""
    if entry.credit_note_number:
        return _("Credit note %(number)s") % {"number": entry.credit_note_number}, document
    if happening := HAPPENINGS.get(Kind(entry.kind)):
        return str(happening), document
    # Another program's posting is shown in its own words.
    return entry.memo, ""
