"""A payment that was recorded by mistake, and reversed, leaves no trace in any month's figures."""

import pytest
from django.db import transaction

from dashboard.overview.figures import figures_by_currency
from invoices.models import Payment
from invoices.services.reverse import reverse_payment
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.books import at
from tests.support.merchant import LINE

MONTHS = ("from=2025-10-01&to=2025-10-31", "from=2025-11-01&to=2025-11-30", "from=2025-12-01&to=2025-12-31")


@pytest.fixture
def path(merchant):
    with at("2025-10-05T12:00"):
        return f"/invoices/{merchant.invoice(lines=[{**LINE, 'unitAmount': 1_000_000}])['id']}"


def by_month(merchant, report, figure):
    return [merchant.get(f"{report}?{month}").ok[figure] for month in MONTHS]


def balances(merchant, path):
    return by_month(merchant, f"/customers/{merchant.get(path).ok['customerId']}/statement", "closingBalance")


def reverse_the_payment(merchant, path):
    [payment] = merchant.get(f"{path}/payments").ok
    return merchant.post(f"{path}/payments/{payment['id']}/reverse").ok


def test_a_payment_recorded_again_on_its_right_day_counts_once(merchant, path):
    with at("2025-11-10T12:00"):
        assert merchant.post(f"{path}/pay").ok
    with at("2025-12-03T12:00"):
        reverse_the_payment(merchant, path)
        assert merchant.post(f"{path}/pay", {"paidAt": "2025-11-20"}).ok
        [overview] = figures_by_currency(Payment.unscoped.first().tenant)

    assert by_month(merchant, "/reports/cash-flow", "totalInflow") == [0, 1_000_000, 0]
    assert by_month(merchant, "/reports/cash-flow", "totalOutflow") == [0, 0, 0]
    assert [month.collected for month in overview.months[-3:]] == [0, 1_000_000, 0]
    assert balances(merchant, path) == [1_000_000, 0, 0]
    assert Payment.unscoped.exclude(reversed_at=None).get().reversed_at.month == 12
    assert find_discrepancies() == []


@pytest.mark.parametrize("amount", [400_000, 1_000_000])
def test_a_mistake_recovers_nothing_of_a_write_off(merchant, path, amount):
    with at("2025-10-20T12:00"):
        assert merchant.post(f"{path}/mark-uncollectible").ok
    with at("2025-11-10T12:00"):
        assert merchant.post(f"{path}/payments", {"amount": amount}).ok
    with at("2025-12-03T12:00"):
        invoice = reverse_the_payment(merchant, path)

    assert (invoice["status"], invoice["amountDue"], invoice["paidAt"]) == ("uncollectible", 1_000_000, None)
    assert by_month(merchant, "/reports/pnl", "badDebt") == [1_000_000, 0, 0]
    assert balances(merchant, path) == [0, 0, 0]
    assert find_discrepancies() == []


def test_a_later_write_off_grows_on_its_own_day(merchant, path):
    with at("2025-10-20T12:00"):
        assert merchant.post(f"{path}/payments", {"amount": 400_000}).ok
    with at("2025-11-10T12:00"):
        assert merchant.post(f"{path}/mark-uncollectible").ok
    with at("2025-12-03T12:00"):
        reverse_the_payment(merchant, path)

    assert by_month(merchant, "/reports/pnl", "badDebt") == [0, 1_000_000, 0]
    assert balances(merchant, path) == [1_000_000, 0, 0]


def test_a_providers_reversal_counts_when_it_happens(merchant, path):
    with at("2025-11-10T12:00"):
        assert merchant.post(f"{path}/pay").ok
    Payment.unscoped.update(adapter="sandbox")
    LedgerEntry.unscoped.filter(code="gateway:manual").update(code="gateway:sandbox")
    payment = Payment.unscoped.get()
    with at("2025-12-03T12:00"), transaction.atomic():
        reverse_payment(payment, payment.invoice, flag=Payment.Flag.REVERSED, actor=SYSTEM)

    assert by_month(merchant, "/reports/cash-flow", "totalInflow") == [0, 1_000_000, 0]
    assert by_month(merchant, "/reports/cash-flow", "totalOutflow") == [0, 0, 1_000_000]
    assert balances(merchant, path) == [1_000_000, 0, 1_000_000]
