"""What a statement of account says, in the active language."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from plugipay.core.display import language, long_date, money
from plugipay.documents.data import Movement, StatementDocument
from plugipay.documents.rendering.sheet import Fact, Figure, Sheet, Status, sheet_for
from plugipay.documents.rendering.terbilang import terbilang


def movement_label(movement: Movement) -> str:
    return {
        "invoice": _("Invoice"),
        "payment": pgettext("statement", "Payment"),
        "payment_reversal": pgettext("statement", "Payment reversed"),
        "credit_note": _("Credit note"),
        "void": pgettext("statement", "Invoice voided"),
        "write_off": pgettext("statement", "Written off"),
        "write_off_reversal": pgettext("statement", "Write-off reversed"),
    }[movement.kind]


def statement_rows(statement: StatementDocument) -> list[dict[str, str]]:
    """The table, from its opening balance on."""
    currency = statement.currency
    opening = {
        "date": long_date(statement.start),
        "description": pgettext("statement", "Opening balance"),
        "invoice": "",
        "reference": "",
        "amount": "",
        "balance": money(statement.opening_balance, currency),
    }
    return [
        opening,
        *(
            {
                "date": long_date(movement.at),
                "description": movement_label(movement),
                "invoice": movement.invoice_number,
                "reference": movement.reference or "",
                "amount": money(movement.amount, currency),
                "balance": money(movement.balance, currency),
            }
            for movement in statement.movements
        ),
    ]


@sheet_for.register
def _statement_sheet(statement: StatementDocument) -> Sheet:
    closing = Figure(pgettext("statement", "Closing balance"), statement.total, "sum")
    notes = []
    if statement.credit_held:
        held = _("We hold %(amount)s that you paid beyond what was due. It is not part of this balance.")
        amount = money(statement.credit_held, statement.currency)
        notes.append(Fact(pgettext("statement", "Credit held"), held % {"amount": amount}))
    is_spelled_out = language() == "id" and statement.total > 0
    return Sheet(
        title=_("Statement"),
        status=Status(pgettext("document status", "Balance due"), "info")
        if statement.total > 0
        else Status(pgettext("document status", "Nothing due"), "success"),
        headline=closing,
        headline_note=_("As of %(date)s") % {"date": long_date(statement.end)},
        customer_heading=_("Statement for"),
        facts=[
            Fact(pgettext("statement", "From"), long_date(statement.start)),
            Fact(pgettext("statement", "To"), long_date(statement.end)),
            Fact(pgettext("statement", "Currency"), statement.currency),
        ],
        totals=[
            Figure(pgettext("statement", "Opening balance"), statement.opening_balance),
            *_changes(statement),
            closing,
        ],
        total_in_words=terbilang(statement.total, statement.currency) if is_spelled_out else None,
        notes=notes,
        thank_you=None,
        tax_notice=None,
    )


def _changes(statement: StatementDocument) -> list[Figure]:
    groups = {
        pgettext("statement", "Invoiced"): ("invoice",),
        _("Payments"): ("payment", "payment_reversal"),
        _("Credit notes"): ("credit_note",),
        pgettext("statement", "Voided"): ("void",),
        pgettext("statement", "Written off"): ("write_off", "write_off_reversal"),
    }
    figures = (
        Figure(label, sum(each.amount for each in statement.movements if each.kind in kinds))
        for label, kinds in groups.items()
    )
    return [figure for figure in figures if figure.amount]
