from collections import Counter
from functools import partial

import pytest

from invoices.models import Payment
from payments.models import Attempt, SandboxOrder
from plugipay.ledger.verification import find_discrepancies
from tests.support.paying import start_paying
from tests.support.races import race

pytestmark = pytest.mark.django_db(transaction=True)


def test_simultaneous_refunds_never_exceed_what_was_paid(merchant):
    attempt = start_paying(merchant, merchant.invoice())
    merchant.post(f"/test/checkout-sessions/{attempt.session_id}/simulate", {"outcome": "paid"})
    body = {"chargeId": attempt.session_id, "amount": 2_000_000}

    answers = race([partial(merchant.post, "/refunds", body, key=False)] * 8)

    assert Counter(answer.status for answer in answers) == {201: 2, 400: 6}
    assert (merchant.balances()["gateway:sandbox"], find_discrepancies()) == (1_000_000, [])


def test_simultaneous_charges_reach_the_provider_once(merchant):
    invoice = merchant.invoice(customerId=merchant.customer(defaultPaymentTokenId="tok_test_success")["id"])

    answers = race([partial(merchant.post, f"/invoices/{invoice['id']}/pay", {"mode": "charge"})] * 8)

    assert {answer.status for answer in answers} <= {201, 409}
    assert (SandboxOrder.objects.count(), Payment.unscoped.count(), find_discrepancies()) == (1, 1, [])


def test_tabs_share_an_attempt_and_callbacks_against_a_void_lose_nothing(merchant):
    invoice = merchant.invoice()
    race([partial(start_paying, merchant, invoice)] * 5)
    path = f"/test/checkout-sessions/{Attempt.unscoped.get().session_id}/simulate"
    callback = partial(merchant.post, path, {"outcome": "paid"}, key=False)

    answers = race([callback] * 5 + [partial(merchant.post, f"/invoices/{invoice['id']}/void")])

    kept_as = "customer_credit" if answers[-1].status == 200 else "revenue"
    assert (merchant.balances(), find_discrepancies()) == (
        {"gateway:sandbox": 5_000_000, kept_as: -5_000_000},
        [],
    )


def test_simultaneous_part_payments_and_credit_notes_never_exceed_what_is_due(merchant):
    path = f"/invoices/{merchant.invoice()['id']}"
    pay = partial(merchant.post, f"{path}/payments", {"amount": 1_000_000}, key=False)
    credit = partial(
        merchant.post, f"{path}/credit-notes", {"amount": 1_000_000, "reason": "Late"}, key=False
    )

    answers = race([pay, credit] * 4)

    assert (Counter(answer.status for answer in answers), find_discrepancies()) == ({201: 5, 409: 3}, [])
