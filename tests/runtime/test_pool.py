from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.faults.servers import PG_CTL, OwnPostgreSQL
from tests.runtime.test_workers import issue_invoice, pay_an_invoice
from tests.support.installation import Installation
from tests.support.smtp import new_address
from tests.support.waiting import eventually

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not PG_CTL, reason="Needs a PostgreSQL that it may stop")]

CONNECTIONS, THREADS = 6, 32
SESSIONS = "SELECT count(*) FROM pg_stat_activity WHERE usename = 'plugipay' AND datname IS NOT NULL"


@pytest.fixture(scope="module")
def postgresql():
    with OwnPostgreSQL() as server:
        yield server


@pytest.fixture(scope="module")
def shop(postgresql, tmp_path_factory, live_smtp):
    env = {
        "DATABASE_URL": postgresql.url,
        "EMAIL_URL": live_smtp.url,
        "PLUGIPAY_WEB_PROCESSES": "1",
        "PLUGIPAY_WEB_THREADS": str(THREADS),
        "PLUGIPAY_WEB_CONNECTIONS": str(CONNECTIONS),
    }
    with Installation(tmp_path_factory.mktemp("pool"), **env) as made:
        key = made.create_workspace_with_command()
        with made.start(command="web").http(key) as api:
            yield made, api


def burst(api):
    with ThreadPoolExecutor(THREADS) as threads:
        return set(threads.map(lambda _: api.get("/v1/invoices").status_code, range(4 * THREADS)))


def test_a_burst_keeps_to_the_pool(shop, postgresql):
    _, api = shop
    assert burst(api) == {200}
    with psycopg.connect(postgresql.url) as own:
        assert 2 <= own.execute(SESSIONS).fetchone()[0] <= CONNECTIONS + 1


def test_requests_that_wait_for_their_mail_hold_no_connection(shop, postgresql):
    """No worker runs yet, so each waits its full time."""
    _, api = shop
    paths = [f"/v1/invoices/{issue_invoice(api, new_address())}/send-email" for _ in range(2 * CONNECTIONS)]
    with ThreadPoolExecutor(len(paths)) as threads:
        sending = [threads.submit(api.post, path) for path in paths]
        eventually(lambda: api.get("/healthz").json()["outbox"]["mail"]["backlog"] == len(paths))
        assert not any(each.done() for each in sending)
    assert all(each.result().is_success for each in sending)


def test_with_no_connection_free_a_request_is_told_to_try_again(shop, postgresql):
    _, api = shop
    with ThreadPoolExecutor(THREADS) as threads, psycopg.connect(postgresql.url) as own:
        own.execute("LOCK TABLE customers_customer")
        stuck = [threads.submit(api.get, "/v1/customers") for _ in range(CONNECTIONS)]
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted"
        eventually(lambda: own.execute(waiting).fetchone()[0] == CONNECTIONS)
        call, page = threads.map(api.get, ["/v1/invoices", f"/c/inv_{'0' * 26}"])
    assert (call.status_code, call.json()["error"]["code"]) == (503, "unavailable")
    assert (page.status_code, page.headers["Retry-After"]) == (503, "5")
    assert "Try again" in page.text
    assert {each.result().status_code for each in stuck} == burst(api) == {200}


def test_after_the_database_restarts_no_request_fails_and_workers_go_on(shop, postgresql, live_smtp):
    made, api = shop
    made.spawn("worker").wait_for("Workers are running")
    made.spawn("beat")
    live_smtp.wait_for(pay_an_invoice(api))
    burst(api)

    postgresql.crash()
    postgresql.start()
    assert api.get("/v1/invoices").status_code == 200

    postgresql.crash()
    assert api.get("/healthz").status_code == 503
    postgresql.start()
    assert burst(api) == {200}
    live_smtp.wait_for(pay_an_invoice(api))
