from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from django.db import connection

from payments.models import Attempt, SandboxOrder
from payments.services.charge import request_charge
from payments.services.provider_calls import submit_attempt
from plugipay.workspaces.tenancy import SYSTEM


@pytest.mark.django_db(transaction=True)
def test_a_charge_that_a_void_is_canceling_is_not_sent(merchant):
    invoice = merchant.invoice(customerId=merchant.customer(defaultPaymentTokenId="tok_test_success")["id"])
    tenant, sending = merchant.tenant, []
    attempt = request_charge(tenant, invoice["id"], actor=SYSTEM)

    def send():
        try:
            submit_attempt(tenant, attempt.id)
        finally:
            connection.close()

    def send_once_the_void_has_read_it(execute, sql, *rest):
        result = execute(sql, *rest)
        if not sending and sql.startswith("SELECT") and f'FROM "{Attempt._meta.db_table}"' in sql:
            sending.append(threads.submit(send))
            wait(sending, timeout=0.5)
        return result

    with ThreadPoolExecutor(1) as threads, connection.execute_wrapper(send_once_the_void_has_read_it):
        assert merchant.post(f"/invoices/{invoice['id']}/void").ok
    sending[0].result()

    assert (Attempt.unscoped.get().status, SandboxOrder.objects.count()) == ("canceled", 0)
