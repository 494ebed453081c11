"""The ledger's accounts and entries, in a merchant's words."""

from django.utils.translation import gettext_lazy as _

from dashboard.payments.labels import provider_label
from invoices.services.postings import CREDITED_BY
from payments.adapters.registry import MANUAL
from payments.services.refund_outcome import SOURCE_TYPE as REFUND_SOURCE_TYPE
from payments.services.refund_outcome import UNDONE
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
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

# A memo is stored in English, as a document's number and then what happened to it.
HAPPENINGS = {
    "issued": _("Invoice issued"),
    "voided": _("Invoice voided"),
    "written off": _("Invoice written off"),
    "write-off reversed": _("Write-off undone"),
    "payment": _("Payment received"),
    "payment reversed": _("Payment taken back"),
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
    if entry.source_type == REFUND_SOURCE_TYPE:
        number = entry.memo.removesuffix(UNDONE)
        return str(_("Refund") if number == entry.memo else _("Refund undone")), number
    document, _space, happening = entry.memo.partition(" ")
    if happening.startswith(CREDITED_BY):
        return _("Credit note %(number)s") % {"number": happening.removeprefix(CREDITED_BY)}, document
    if happening not in HAPPENINGS:
        return entry.memo, ""
    return str(HAPPENINGS[happening]), str(_("Payment link")) if document == "Checkout" else document
