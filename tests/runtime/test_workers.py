from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.installation import Installation, free_port
from tests.support.redis_server import needs_redis_server, redis_server
from tests.support.smtp import new_address
from tests.support.waiting import eventually


def issue_invoice(api, address):
    customer = api.post("/v1/customers", json={"email": address}).json()["data"]
    lines = [{"description": "Kopi", "amount": 25_000}]
    body = {"customerId": customer["id"], "currency": "IDR", "lines": lines, "status": "open"}
    return api.post("/v1/invoices", json=body).raise_for_status().json()["data"]["id"]


def pay_an_invoice(api):
    """The address that is now owed a receipt."""
    address = new_address()
    path = f"/v1/invoices/{issue_invoice(api, address)}/pay"
    assert api.post(path, headers={"Idempotency-Key": address}).status_code == 201
    return address


@needs_redis_server
@pytest.mark.slow
def test_a_write_succeeds_while_redis_is_down_and_its_job_runs_later(tmp_path, live_smtp):
    port = free_port()
    with Installation(tmp_path, REDIS_URL=f"redis://127.0.0.1:{port}/0", EMAIL_URL=live_smtp.url) as made:
        key = made.create_workspace_with_command()
        with redis_server(port, tmp_path), made.start().http(key) as api:
            live_smtp.wait_for(pay_an_invoice(api))

        with made.http(key) as api:
            address = pay_an_invoice(api)
        assert live_smtp.messages_to(address) == []

        with redis_server(port, tmp_path):
            assert len(live_smtp.wait_for(address)) == 1
            assert "Restarting" not in made.server.output
            made.stop()


@pytest.mark.slow
def test_run_apart_a_job_survives_a_broken_broker_folder(tmp_path, live_smtp):
    with Installation(tmp_path, REDIS_URL="", EMAIL_URL=live_smtp.url) as made:
        key = made.create_workspace_with_command()
        in_the_way = made.data_dir / "broker"
        in_the_way.touch()
        with made.start(command="web").http(key) as api:
            address = pay_an_invoice(api)
        made.server.wait_for("The broker is unreachable")

        in_the_way.unlink()
        made.spawn("beat")
        worker = made.spawn("worker", "--queues", "default,mail")
        assert len(live_smtp.wait_for(address)) == 1
        assert "Mail is sent from billing@127.0.0.1" in worker.output


def test_one_hanging_mail_holds_up_no_other(live_api, live_smtp):
    slow = new_address()
    live_smtp.hanging.add(slow)
    with ThreadPoolExecutor() as threads:
        sending = threads.submit(live_api.post, f"/v1/invoices/{issue_invoice(live_api, slow)}/send-email")
        eventually(lambda: slow in live_smtp.offered)
        live_smtp.wait_for(pay_an_invoice(live_api))
        assert live_smtp.messages_to(slow) == []
        live_smtp.hanging.remove(slow)
        assert sending.result().is_success
    assert len(live_smtp.wait_for(slow)) == 1
