from collections.abc import Iterator

from pydantic import ValidationError

from plugipay.ledger.verification import BATCH_SIZE, numbering_discrepancies
from plugipay.workspaces.tenancy import Tenant
from receipts.models import NUMBER_PREFIX, NUMBER_SERIES, RECEIPT_DATES, Receipt
from receipts.selectors import receipt_document


def receipt_discrepancies(tenant: Tenant) -> Iterator[str]:
    receipts = Receipt.within(tenant).order_by("sequence")
    numbered = receipts.values_list("sequence", "number", "issued_at").iterator()
    yield from numbering_discrepancies(tenant.series(NUMBER_SERIES), NUMBER_PREFIX, numbered)
    yield from RECEIPT_DATES.discrepancies(tenant)
    for receipt in receipts.iterator(chunk_size=BATCH_SIZE):
        for problem in _snapshot_discrepancies(receipt):
            yield f"receipt {receipt.number} ({receipt.id}) {problem}"


def _snapshot_discrepancies(receipt: Receipt) -> Iterator[str]:
    try:
        printed = receipt_document(receipt)
    except ValidationError:
        yield "has an unreadable snapshot"
        return
    if printed.lines_total - printed.discount - printed.credited + printed.added_tax != printed.total:
        yield "does not add up"
    tax = min(printed.added_tax + printed.included_tax, printed.total)
    recorded = (receipt.number, receipt.amount, receipt.tax_amount, receipt.currency)
    if (printed.number, printed.total, tax, printed.currency) != recorded:
        yield "prints another number, amount, tax or currency than it records"
