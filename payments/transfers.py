"""Where a customer sends a manual transfer."""

from invoices.models import Invoice
from payments.adapters.manual import ManualSettings
from payments.adapters.registry import MANUAL, settings_of
from payments.bill import Bill
from payments.models import AdapterAccount
from plugipay.documents.data import BankAccount, TransferDetails


def manual_methods(bill: Bill) -> list[str]:
    return [option.offer.method for option in bill.options if option.adapter == MANUAL]


def transfer_details(bill: Bill, method: str | None = None) -> TransferDetails | None:
    """For one method, or for all that are on offer."""
    account = AdapterAccount.within(bill.tenant).filter(kind=MANUAL, enabled=True).first()
    methods = [each for each in manual_methods(bill) if method in (None, each)] if account else []
    if not account or not methods:
        return None
    manual: ManualSettings = settings_of(account)
    accounts = manual.accounts_for(bill.currency) if "bank_transfer" in methods else []
    return TransferDetails(
        accounts=[BankAccount.model_validate(each, from_attributes=True) for each in accounts],
        qr_image=manual.qr_image_for(bill.amount, bill.currency) if "qris" in methods else None,
        instructions=manual.instructions,
    )


def invoice_transfer_details(invoice: Invoice) -> TransferDetails | None:
    return transfer_details(Bill(invoice))
