"""`up` either runs with all of its workers, or says why not."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from tests.runtime.test_workers import issue_invoice, pay_an_invoice
from tests.support.installation import Installation, free_port
from tests.support.redis_server import needs_redis_server, redis_server, tls_redis_server
from tests.support.smtp import new_address
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


def refusal(installation, *command):
    done = installation.run(*(command or ("up", "--port", "0", "--no-demo")), check=False)
    assert done.returncode == 1
    assert " running " not in done.stdout
    return done.stderr.splitlines()[-1]


def without(module, folder):
    """Settings under which importing it fails, as if it were not installed."""
    (folder / "sitecustomize.py").write_text(f"import sys\nsys.modules[{module!r}] = None\n")
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize(
    ("module", "env", "words"),
    [
        ("packaging", {"REDIS_URL": "redis://127.0.0.1:9/0"}, "Workers cannot use Redis"),
        # Celery loads the first as it makes a worker, and the second only once that is under way.
        ("celery.worker.consumer", {"REDIS_URL": ""}, "worker cannot start"),
        ("celery.worker.strategy", {"REDIS_URL": ""}, "worker cannot start"),
        (
            "storages",
            {"PLUGIPAY_S3_BUCKET": "files", "PLUGIPAY_S3_ENDPOINT_URL": "http://127.0.0.1:9"},
            "[s3]",
        ),
    ],
)
def test_a_missing_package_is_named(tmp_path, module, env, words):
    with Installation(tmp_path, **env, **without(module, tmp_path)) as made:
        line = refusal(made)
    assert words in line
    assert module in line


@needs_redis_server
def test_a_wrong_redis_password_is_named_and_not_printed(tmp_path):
    port = free_port()
    with (
        redis_server(port, tmp_path, "--requirepass", "right"),
        Installation(tmp_path, REDIS_URL=f"redis://:hunter2@127.0.0.1:{port}/0") as made,
    ):
        for line in (refusal(made), refusal(made, "worker"), refusal(made, "beat")):
            assert "invalid username-password pair" in line
            assert "hunter2" not in line


@needs_redis_server
def test_it_starts_before_redis_does(tmp_path, live_smtp):
    port = free_port()
    with Installation(tmp_path, REDIS_URL=f"redis://127.0.0.1:{port}/0", EMAIL_URL=live_smtp.url) as made:
        key = made.create_workspace_with_command()
        with made.start().http(key) as api:
            address = pay_an_invoice(api)
        assert "Redis does not answer" in made.server.output
        with redis_server(port, tmp_path):
            live_smtp.wait_for(address)
            made.stop()


@needs_redis_server
def test_redis_over_tls_must_prove_who_it_is(tmp_path, live_smtp):
    port = free_port()
    with tls_redis_server(port, tmp_path) as certificate, Installation(tmp_path, REDIS_URL="") as made:
        unknown = f"rediss://127.0.0.1:{port}/0"
        trusted = f"{unknown}?ssl_ca_certs={certificate}"
        observer = redis.Redis.from_url(trusted)
        key = made.create_workspace_with_command()

        for url in (unknown, trusted.replace("127.0.0.1", "localhost")):
            made.env["REDIS_URL"] = url
            assert "certificate verify failed" in refusal(made)
            with made.start(command="web").http(key) as api:
                pay_an_invoice(api)
            made.stop()
            assert not {"cmdstat_incrby", "cmdstat_lpush"} & set(observer.info("commandstats"))

        made.env |= {"REDIS_URL": f"{trusted}&ssl_cert_reqs=CERT_REQUIRED", "EMAIL_URL": live_smtp.url}
        with made.start().http(key) as api:
            live_smtp.wait_for(pay_an_invoice(api))
        made.stop()
        assert {"cmdstat_incrby", "cmdstat_lpush"} <= set(observer.info("commandstats"))


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_it_waits_for_a_predecessor_that_has_work_in_hand(tmp_path, live_smtp, ending):
    slow = new_address()
    live_smtp.hanging.add(slow)
    with Installation(tmp_path, EMAIL_URL=live_smtp.url) as made, ThreadPoolExecutor() as threads:
        key = made.create_workspace_with_command()
        with made.start().http(key) as api:
            threads.submit(api.post, f"/v1/invoices/{issue_invoice(api, slow)}/send-email")
            eventually(lambda: slow in live_smtp.offered)

            made.server.popen.send_signal(ending)
            successor = made.spawn("up", "--port", made.url.rpartition(":")[2])
            successor.wait_for("Waiting for the Plugipay that had port")
            live_smtp.hanging.remove(slow)
            successor.wait_for("is running at")
        with made.http(key) as api:
            live_smtp.wait_for(pay_an_invoice(api))
        assert len(live_smtp.messages_to(slow)) == 1
