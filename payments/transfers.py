"""Where a customer sends a manual transfer."""

from invoices.models import Invoice
from payments.adapters.manual import Manual
from payments.adapters.registry import MANUAL
from payments.bill import Bill
from plugipay.documents.data import BankAccount, TransferDetails


def manual_methods(bill: Bill) -> list[str]:
    return [option.offer.method for option in bill.options if option.adapter == MANUAL]


def transfer_details(bill: Bill, method: str | None = None) -> TransferDetails | None:
    """For one method, or for all that are on offer."""
    methods = [each for each in manual_methods(bill) if method in (None, each)]
    adapter = bill.adapters.get(MANUAL)
    if not methods or not isinstance(adapter, Manual):
        return None
    manual = adapter.settings
    accounts = manual.accounts_for(bill.currency) if "bank_transfer" in methods else []
    return TransferDetails(
        accounts=[BankAccount.model_validate(each, from_attributes=True) for each in accounts],
        qr_image=manual.qr_image_for(bill.amount, bill.currency) if "qris" in methods else None,
        instructions=manual.instructions,
    )


def invoice_transfer_details(invoice: Invoice) -> TransferDetails | None:
    return transfer_details(Bill(invoice))
