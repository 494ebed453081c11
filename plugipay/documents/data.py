"""Everything that a document prints, as plain values.

Invoices, receipts and queued mail store these as JSON. A new field needs a default, and no field may be
renamed or change its meaning.
"""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Party(Frozen):
    name: str | None = None
    email: str | None = None
    phone: str | None = None
    address: str | None = None
    tax_id: str | None = None


class Merchant(Party):
    name: str
    # An uploaded image's name. Uploads never change or go away, so this freezes the logo itself.
    logo: str | None = None
    accent_color: str | None = None
    tagline: str | None = None


class Letterhead(Frozen):
    """The two parties and the template's choices, frozen when a document is issued."""

    merchant: Merchant
    customer: Party | None = None
    locale: str = "en"
    time_zone: str = "Asia/Jakarta"
    tax_label: str = "PPN"
    show_business_details: bool = True
    footer_text: str | None = None
    terms_text: str | None = None
    thank_you_text: str | None = None
    cashier_label: str | None = None


class Line(Frozen):
    description: str
    quantity: int
    unit_amount: int
    amount: int


class BankAccount(Frozen):
    bank_name: str
    account_number: str
    account_holder: str


class TransferDetails(Frozen):
    """Where to send the money by hand. Never frozen: a closed account must not go on printing."""

    accounts: list[BankAccount] = []
    # An uploaded image's name.
    qr_image: str | None = None
    instructions: str | None = None


class PaymentLine(Frozen):
    amount: int
    paid_at: datetime
    method: str | None = None
    reference: str | None = None


class BaseDocument(Frozen):
    """It adds up: `lines_total - discount - credited + added_tax == total`."""

    id: str
    number: str
    is_test: bool
    letterhead: Letterhead
    currency: str
    lines: list[Line]
    discount: int = 0
    credited: int = 0
    # At most one of these is above zero: tax is added to the lines, or is already inside them.
    added_tax: int = 0
    included_tax: int = 0
    tax_rate: Decimal | None = None
    total: int
    public_url: str | None = None

    @property
    def lines_total(self) -> int:
        return sum(line.amount for line in self.lines)

    def as_booked(self) -> Self:
        """A discount beyond the lines comes off the added tax, which is booked at no more than the total."""
        beyond = max(0, self.added_tax - self.total)
        return self.model_copy(
            update={"discount": self.discount - beyond, "added_tax": self.added_tax - beyond}
        )


class InvoiceDocument(BaseDocument):
    kind: Literal["invoice"] = "invoice"
    status: str
    amount_paid: int = 0
    # Off the total, which credit notes do not change.
    amount_credited: int = 0
    amount_due: int
    amount_refunded: int = 0
    transfer: TransferDetails | None = None
    created_at: datetime
    issued_at: datetime | None = None
    due_at: datetime | None = None
    paid_at: datetime | None = None
    voided_at: datetime | None = None
    memo: str | None = None


class ReceiptDocument(BaseDocument):
    kind: Literal["receipt"] = "receipt"
    is_void: bool = False
    issued_at: datetime
    paid_at: datetime
    method: str | None = None
    payment_reference: str | None = None
    payments: list[PaymentLine] = []
    invoice_number: str | None = None


class RefundDocument(BaseDocument):
    kind: Literal["refund"] = "refund"
    refunded_at: datetime
    # How the money goes back, when that is the way it came.
    method: str | None = None
    invoice_number: str | None = None
    receipt_number: str | None = None


class CreditNoteDocument(BaseDocument):
    kind: Literal["credit_note"] = "credit_note"
    issued_at: datetime
    invoice_number: str
    amount_still_due: int


MovementKind = Literal[
    "invoice", "payment", "payment_reversal", "credit_note", "void", "write_off", "write_off_reversal"
]


class Movement(Frozen):
    """A change in what a customer owes. Its amount is negative when it lowers the balance."""

    kind: MovementKind
    at: datetime
    invoice_id: str
    invoice_number: str
    # A credit note's number, or a payment's reference.
    reference: str | None = None
    amount: int
    balance: int


class StatementDocument(BaseDocument):
    """It has movements in place of lines. Its `total` is the closing balance, and its `id` the customer's."""

    kind: Literal["statement"] = "statement"
    start: date
    end: date
    opening_balance: int
    movements: list[Movement]
    credit_held: int


Document = InvoiceDocument | ReceiptDocument | RefundDocument | CreditNoteDocument | StatementDocument
DOCUMENT: TypeAdapter[Document] = TypeAdapter(Annotated[Document, Field(discriminator="kind")])
