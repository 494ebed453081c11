import pytest
from django.db import transaction

from invoices.models import Payment
from payments.models import CheckoutSession
from plugipay.ledger.verification import find_discrepancies
from tests.support.paying import simulate, start_paying


def breaks_after_updating(rows, **changes):
    with transaction.atomic():
        rows.update(**changes)
        found = "\n".join(find_discrepancies())
        transaction.set_rollback(True)
    return found


@pytest.mark.parametrize(
    ("model", "changes", "complaint"),
    [
        (CheckoutSession, {"amount": 9}, "is completed with no payment of 9 IDR"),
        (CheckoutSession, {"currency": "USD"}, "is completed with no payment of 5000000 USD"),
        (CheckoutSession, {"status": "canceled"}, "is canceled with 5000000 of 5000000 paid"),
        (Payment, {"session_id": None}, "is completed with no payment of 5000000 IDR"),
        (Payment, {"invoice": None}, "has a payment that is not its invoice's"),
    ],
)
def test_a_session_that_paid_an_invoice_agrees_with_its_payment(merchant, model, changes, complaint):
    session_id = start_paying(merchant, merchant.invoice()).session_id
    simulate(merchant, session_id)

    assert f"checkout session {session_id} {complaint}" in breaks_after_updating(model.unscoped, **changes)


@pytest.mark.parametrize("changes", [{"amount": 9}, {"currency": "USD"}])
def test_an_active_session_asks_for_what_its_invoice_owes(merchant, changes):
    session_id = start_paying(merchant, merchant.invoice()).session_id

    found = breaks_after_updating(CheckoutSession.unscoped, **changes)

    assert f"checkout session {session_id} is pending, but its invoice does not owe" in found
