"""For `verify_books`: ledger rows against the invoices, credit notes and payments that they name."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.functions import Coalesce

from invoices.models import CreditNote, Invoice, Payment, Status
from invoices.services.postings import SOURCE_TYPE
from plugipay.ledger.accounts import GATEWAY_PREFIX, RECEIVABLE
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind
from plugipay.ledger.verification import faulty_transactions, in_batches
from plugipay.workspaces.tenancy import Tenant


def reference_discrepancies(tenant: Tenant) -> Iterator[str]:
    entries = LedgerEntry.within(tenant)
    invoice = Invoice.unscoped.filter(
        id=OuterRef("source_id"), number=OuterRef("source_number"), customer=OuterRef("customer_id")
    )
    of_invoices = entries.filter(source_type=SOURCE_TYPE)
    note = CreditNote.unscoped.filter(
        id=OuterRef("credit_note_id"), number=OuterRef("credit_note_number"), invoice=OuterRef("invoice_id")
    )
    # A payment need not have an invoice or a customer, and in SQL no null equals another.
    payment = Payment.unscoped.alias(
        invoice_or_none=Coalesce("invoice_id", Value("")), customer_or_none=Coalesce("customer_id", Value(""))
    ).filter(
        id=OuterRef("payment_id"),
        invoice_or_none=Coalesce(OuterRef("invoice_id"), Value("")),
        customer_or_none=Coalesce(OuterRef("customer_id"), Value("")),
    )
    faults = {
        "does not agree with its invoice": of_invoices.exclude(Exists(invoice), invoice_id=F("source_id")),
        "voids an invoice that is not void": entries.filter(
            ~Exists(Invoice.unscoped.filter(id=OuterRef("invoice_id"), status=Status.VOID)), kind=Kind.VOID
        ),
        "does not agree with its credit note": entries.filter(
            Q(credit_note_id__isnull=False) | Q(credit_note_number__isnull=False), ~Exists(note)
        ),
        "does not agree with its payment": entries.filter(~Exists(payment), payment_id__isnull=False),
    }
    for fault, rows in faults.items():
        yield from faulty_transactions(rows, fault)
    yield from _unposted_credit_notes(tenant)
    yield from _unposted_payments(tenant)


def _unposted_credit_notes(tenant: Tenant) -> Iterator[str]:
    its_row = LedgerEntry.unscoped.filter(
        source_id=OuterRef("invoice_id"),
        credit_note_id=OuterRef("id"),
        code=RECEIVABLE,
        amount=OuterRef("amount"),
    )
    for number in CreditNote.within(tenant).exclude(Exists(its_row)).values_list("number", flat=True):
        yield f"credit note {number} has no ledger row that names it"


def _unposted_payments(tenant: Tenant) -> Iterator[str]:
    """Each arrives once, on its own day, and goes back once if it was reversed."""
    for batch in in_batches(Payment.within(tenant)):
        rows = LedgerEntry.unscoped.filter(
            source_id__in={payment.invoice_id or payment.session_id for payment in batch},
            code__startswith=GATEWAY_PREFIX,
        )
        posted: dict[str | None, Counter[tuple]] = defaultdict(Counter)
        for payment_id, kind, amount, at in rows.values_list("payment_id", "kind", "amount", "posted_at"):
            posted[payment_id][kind, amount, at if kind == Kind.PAYMENT else None] += 1
        for payment in batch:
            implied: list[tuple] = [(Kind.PAYMENT, payment.amount, payment.paid_at)]
            if payment.reversed_at:
                implied.append((Kind.PAYMENT_REVERSAL, payment.amount, None))
            if posted[payment.id] != Counter(implied):
                yield f"payment {payment.id} does not agree with the ledger rows that name it"
