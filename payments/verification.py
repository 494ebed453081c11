"""Sessions and refunds against their payments, receipts and ledger rows."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import cast

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from invoices.models import PAYABLE, Invoice, Payment
from invoices.services.postings import CHECKOUT_SOURCE_TYPE
from invoices.verification import implied_by_payments, misprints
from payments.models import CheckoutSession, Refund
from payments.models.checkout import SessionStatus
from payments.models.refund import NUMBER_PREFIX, NUMBER_SERIES
from payments.services.refund_outcome import SOURCE_TYPE
from payments.services.undo_refund import REINSTATED
from plugipay.ledger import accounts
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import REFUND_KINDS
from plugipay.ledger.verification import (
    Postings,
    faulty_transactions,
    in_batches,
    in_currency,
    numbering_discrepancies,
    posting_discrepancies,
    postings_by_source,
)
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt
from receipts.selectors import live_receipts


def session_sources(tenant: Tenant) -> tuple[str, QuerySet[CheckoutSession]]:
    return CHECKOUT_SOURCE_TYPE, CheckoutSession.within(tenant).filter(invoice=None)


def refund_sources(tenant: Tenant) -> tuple[str, QuerySet[Refund]]:
    return SOURCE_TYPE, Refund.within(tenant)


def session_discrepancies(tenant: Tenant) -> Iterator[str]:
    _, sessions = session_sources(tenant)
    for batch in in_batches(sessions):
        ids = [session.id for session in batch]
        posted = postings_by_source(tenant, ids)
        receipts = {receipt.source_id: receipt for receipt in live_receipts(tenant).filter(source_id__in=ids)}
        payments = _payments_by_session(tenant, ids)
        for session in batch:
            for problem in _one_session(
                session, payments[session.id], receipts.get(session.id), posted[session.id]
            ):
                yield f"checkout session {session.id} {problem}"
    for receipt in (
        live_receipts(tenant)
        .filter(source_type=CHECKOUT_SOURCE_TYPE)
        .exclude(source_id__in=sessions.values("id"))
    ):
        yield f"receipt {receipt.number} ({receipt.id}) is for a checkout session that does not exist"


def _one_session(
    session: CheckoutSession, payments: list[Payment], receipt: Receipt | None, posted: Postings
) -> Iterator[str]:
    completed = session.status == SessionStatus.COMPLETED
    applied = sum(payment.applied for payment in payments)
    tax = sum(payment.contained_tax for payment in payments if payment.applied)
    if applied != (session.amount if completed else 0):
        yield f"is {session.status} with {applied} of {session.amount} paid"
    printed = (receipt.amount, receipt.tax_amount, receipt.currency) if receipt else None
    if printed != ((applied, tax, session.currency) if completed else None):
        yield "does not agree with its receipt, or lacks one"
    implied = implied_by_payments(payments)
    implied.update(
        in_currency(session.currency, {accounts.REVENUE: tax - applied, accounts.TAX_PAYABLE: -tax})
    )
    yield from posting_discrepancies(posted, implied)


def invoice_session_discrepancies(tenant: Tenant) -> Iterator[str]:
    """Their receipts and ledger rows are their invoices', and are checked with those."""
    sessions = CheckoutSession.within(tenant).select_related("invoice").defer("invoice__letterhead")
    for batch in in_batches(sessions.exclude(invoice=None)):
        payments = _payments_by_session(tenant, [session.id for session in batch])
        for session in batch:
            for problem in _one_invoice_session(session, payments[session.id]):
                yield f"checkout session {session.id} {problem}"


def _one_invoice_session(session: CheckoutSession, payments: list[Payment]) -> Iterator[str]:
    invoice, asked = cast(Invoice, session.invoice), (session.amount, session.currency)
    standing = [(payment.amount, payment.currency) for payment in payments if not payment.reversed_at]
    applied = sum(payment.applied for payment in payments)
    if session.status == SessionStatus.COMPLETED:
        if asked not in standing:
            yield f"is completed with no payment of {session.amount} {session.currency}"
    # A reversal cancels a session for good, though its other payments still count for the invoice.
    elif applied and not any(payment.reversed_at for payment in payments):
        yield f"is {session.status} with {applied} of {session.amount} paid"
    is_owed = invoice.status in PAYABLE and asked == (invoice.amount_due, invoice.currency)
    if session.is_active and not is_owed:
        yield f"is {session.status}, but its invoice does not owe {session.amount} {session.currency}"
    if any(payment.invoice_id != invoice.id for payment in payments):
        yield "has a payment that is not its invoice's"


def _payments_by_session(tenant: Tenant, session_ids: list[str]) -> dict[str | None, list[Payment]]:
    payments = defaultdict(list)
    for payment in Payment.within(tenant).filter(session_id__in=session_ids):
        payments[payment.session_id].append(payment)
    return payments


def refund_discrepancies(tenant: Tenant) -> Iterator[str]:
    refunds = Refund.within(tenant)
    # One that was undone keeps its number.
    booked = refunds.filter(Q(status=Refund.Status.SUCCEEDED) | Q(failure_code=REINSTATED)).order_by(
        "sequence"
    )
    # A refund that was booked has all three.
    numbered = cast(
        Iterator[tuple[int, str, datetime]],
        booked.values_list("sequence", "number", "refunded_at").iterator(),
    )
    yield from numbering_discrepancies(tenant.series(NUMBER_SERIES), NUMBER_PREFIX, numbered)
    for batch in in_batches(refunds.select_related("payment")):
        posted = postings_by_source(tenant, [refund.id for refund in batch])
        for refund in batch:
            for problem in posting_discrepancies(posted[refund.id], _implied_by_refund(refund)):
                yield f"refund {refund.id} {problem}"
            recorded = (refund.number, refund.amount, refund.contained_tax, refund.payment.currency)
            if refund.status == Refund.Status.SUCCEEDED and misprints(refund.snapshot, *recorded):
                yield f"refund {refund.id} does not print what it records"
    within_payment = F("refunds__amount") - F("refunds__beyond_payment")
    payments = Payment.within(tenant).annotate(
        returned=Sum(within_payment, filter=Q(refunds__status=Refund.Status.SUCCEEDED), default=0),
        reserved=Sum(within_payment, filter=~Q(refunds__status=Refund.Status.FAILED), default=0),
    )
    for payment in payments.filter(~Q(returned=F("amount_refunded")) | Q(reserved__gt=F("amount"))):
        yield f"payment {payment.id} does not agree with its refunds, or they exceed it"
    beyond = refunds.filter(status=Refund.Status.SUCCEEDED, beyond_payment__gt=0, payment__reversed_at=None)
    for refund in beyond.filter(payment__amount_refunded__lt=F("payment__amount")):
        yield f"refund {refund.id} goes beyond a payment of which something is left"


def refund_reference_discrepancies(tenant: Tenant) -> Iterator[str]:
    """What its payment implies for a row is checked with the payments."""
    its_refund = Refund.unscoped.filter(
        id=OuterRef("refund_id"), number=OuterRef("source_number"), payment=OuterRef("payment_id")
    )
    rows = LedgerEntry.within(tenant).filter(Q(source_type=SOURCE_TYPE) | Q(refund_id__isnull=False))
    wrong = rows.exclude(Exists(its_refund), refund_id=F("source_id"), kind__in=REFUND_KINDS)
    return faulty_transactions(wrong, "does not agree with its refund")


def _implied_by_refund(refund: Refund) -> Postings:
    net_debits = {
        accounts.gateway(refund.payment.adapter): -refund.amount,
        accounts.CUSTOMER_CREDIT: refund.from_credit,
        accounts.TAX_PAYABLE: refund.contained_tax,
        accounts.REFUNDS: refund.from_sale - refund.contained_tax,
        accounts.OVER_REFUNDS: refund.beyond_payment,
    }
    return in_currency(
        refund.payment.currency, net_debits if refund.status == Refund.Status.SUCCEEDED else {}
    )
