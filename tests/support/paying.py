"""Playing the customer, in-process."""

from datetime import timedelta

import time_machine

from payments.services.end_session import expire_sessions
from payments.services.polling import queue_due_checks
from payments.services.provider_calls import submit_attempt
from payments.services.start_attempt import choose_for_invoice, choose_for_session
from plugipay.core import times
from tests.support.worker import run_due_jobs

BANK = {"bankName": "BCA", "accountNumber": "1234567890", "accountHolder": "PT Kopi Senja"}


def start_paying(merchant, target, method="qris", channel="", **options):
    """The attempt that a customer opens for an invoice or a session."""
    choose = choose_for_invoice if target["id"].startswith("inv_") else choose_for_session
    tenant = merchant.tenant
    return submit_attempt(tenant, choose(tenant, target["id"], method, channel, **options).id)


def simulate(merchant, session_id, outcome="paid"):
    return merchant.post(f"/test/checkout-sessions/{session_id}/simulate", {"outcome": outcome}).ok


def sweep_later(**delay):
    """The payment sweeps and their jobs, as they would run after this long."""
    with time_machine.travel(times.now() + timedelta(**delay)):
        expire_sessions()
        queue_due_checks()
        run_due_jobs("payments")
