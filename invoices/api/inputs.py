from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, model_validator

from invoices.models import Status
from invoices.totals import MAX_LINES, NewLine
from plugipay.api.fields import (
    Amount,
    Currency,
    DayOrMoment,
    LineOfText,
    MetadataInput,
    ObjectId,
    Paragraph,
    PositiveAmount,
    Text,
    TimeFilter,
    any_of,
)
from plugipay.api.inputs import Body, Query
from plugipay.api.paging import PageQuery
from plugipay.core.errors import InvalidInput
from plugipay.documents.methods import PaymentMethod


class LineInput(Body):
    read_only = frozenset({"id", "priceId"})

    description: Annotated[str, Text(255, required=True)]
    quantity: PositiveAmount | None = Field(
        None, description="Required with `unitAmount`; 1 by default with `amount`."
    )
    unit_amount: Amount | None = None
    amount: Amount | None = Field(
        None, description="Another name for the unit price. If both come, they must agree."
    )
    metadata: MetadataInput | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _drop_computed_amount(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        """In a line that was read from an invoice and sent back, `amount` is the line's total."""
        line = validate(data)
        if isinstance(data, dict) and "id" in data and line.quantity and line.unit_amount is not None:
            line.amount = None if line.amount == line.quantity * line.unit_amount else line.amount
        return line

    def as_line(self, path: str) -> NewLine:
        unit_amount = self.amount if self.unit_amount is None else self.unit_amount
        if unit_amount is None:
            raise _invalid(f"{path}.unitAmount", "This field is required")
        if self.amount not in (None, unit_amount):
            raise _invalid(f"{path}.amount", "Here `amount` is the unit price, so it must equal `unitAmount`")
        if self.quantity is None and self.amount is None:
            raise _invalid(f"{path}.quantity", "This field is required")
        return NewLine(self.description, self.quantity or 1, unit_amount, metadata=self.metadata or None)


def _invalid(field: str, reason: str) -> InvalidInput:
    return InvalidInput(f"{field}: {reason}.", field=field)


Lines = Annotated[list[LineInput], Field(min_length=1, max_length=MAX_LINES)]


class InvoiceContent(Body):
    read_only = frozenset({"subtotal", "total"})

    discount: Amount | None = Field(None, description="A flat amount.")
    tax: Amount | None = Field(
        None, description="A flat amount that is added to the lines, not a percentage."
    )
    tax_exempt: StrictBool | None = Field(None, description="With no `tax`: the prices contain no PPN.")
    due_at: DayOrMoment | None = Field(
        None, description="A bare date means the end of that day in your time zone."
    )
    memo: Paragraph = Field(None, description="Printed on the invoice, and returned as `metadata.memo`.")
    metadata: MetadataInput | None = None
    subscription_id: ObjectId | None = None
    template_id: ObjectId | None = None

    def draft_fields(self) -> dict[str, Any]:
        """The given fields, as a `Draft` names and types them."""
        fields = self.given()
        fields.pop("status", None)
        for name, empty in (("discount", 0), ("tax", 0), ("tax_exempt", False), ("metadata", {})):
            if name in fields:
                fields[name] = fields[name] or empty
        if "lines" in fields:
            fields["lines"] = [line.as_line(f"lines[{index}]") for index, line in enumerate(fields["lines"])]
        if "memo" in fields.get("metadata", ()):
            memo = fields["metadata"].pop("memo")
            fields["memo"] = fields.get("memo") or memo or None
        return fields


class NewInvoice(InvoiceContent):
    customer_id: ObjectId
    currency: Currency
    lines: Lines
    status: Literal["draft", "open"] = Field("draft", description="`open` issues it at once.")


class InvoiceChanges(InvoiceContent):
    # These may be left out, but cannot be null. Defaults are not validated.
    customer_id: ObjectId = Field(default_factory=str)
    currency: Currency = Field(default_factory=str)
    lines: Lines = Field(default_factory=list, description="Replaces all the lines.")


class PayOptions(Body):
    mode: Literal["record", "charge"] | None = Field(
        None,
        description="`record` books money that arrived elsewhere; `charge` charges the customer's "
        "saved method. By default the workspace's `defaultPayMode` decides.",
    )
    paid_at: DayOrMoment | None = Field(
        None, description="For `record`: when the money arrived. By default, now."
    )
    method: PaymentMethod | None = Field(None, description="For `record`: how it was paid.")
    reference: LineOfText = Field(
        None, description="For `record`: the bank's reference, printed on the receipt."
    )

    def refuse_payment_details(self) -> None:
        """They describe money that has already arrived, so a charge would take it a second time."""
        details = {"paidAt": self.paid_at, "method": self.method, "reference": self.reference}
        for field, value in details.items():
            if value is not None:
                raise _invalid(field, "A charge does not take this. To book a payment, send `mode: record`")


class VoidOptions(Body):
    metadata: MetadataInput | None = Field(None, description="Merged into the invoice's.")


class InvoiceFilterQuery(Query):
    status: Annotated[list[str] | None, any_of(Status.values)] = Field(
        None, description="One or more, with commas."
    )
    customer_id: ObjectId | None = None
    subscription_id: ObjectId | None = None
    created_after: TimeFilter | None = None
    created_before: TimeFilter | None = None


class InvoiceQuery(InvoiceFilterQuery, PageQuery):
    pass
