from decimal import Decimal

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.support.merchant import Merchant
from tests.support.worker import run_due_jobs

pytest_plugins = ["tests.support.live", "tests.support.browser", "tests.support.mail_server"]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture
def merchant(db):
    return Merchant.create()


@pytest.fixture
def ppn_merchant(db):
    return Merchant.create(tax_rate=Decimal("0.11"))


@pytest.fixture(autouse=True)
def mail_worker(monkeypatch):
    """An in-process request that waits for its mail gets a worker's turn in place of each pause."""
    monkeypatch.setattr("plugipay.mail.services.wait.sleep", lambda seconds: run_due_jobs("mail"))
