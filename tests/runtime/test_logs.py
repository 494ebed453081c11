import json
import logging
import os
import socket
from urllib.parse import urlsplit

import pytest

from plugipay.config.logs import JsonFormatter, TextFormatter, UnblockingHandler
from plugipay.core.ids import new_id
from tests.runtime.acting import open_invoice, post
from tests.support.installation import Installation, free_port
from tests.support.waiting import eventually

SECRET = "5e" * 24


@pytest.mark.parametrize("formatter", [JsonFormatter, TextFormatter])
def test_neither_a_message_nor_a_traceback_keeps_a_secret(formatter):
    invoice_id = new_id("inv")
    for text, secret in [
        (f"No page /c/{invoice_id}", invoice_id[-16:]),
        (f"key sk_live_{SECRET} or whsec_{SECRET}", SECRET),
        (f"/portal/{SECRET}/receipts", SECRET),
        ("/downloads/WyJhY2MiXQ:1vWabc:Zm9v-YmFy/invoice.pdf", "Zm9v"),
        ("/accounts/password/reset/key/1-d0abcd-0a1b2c3d4e/", "0a1b2c"),
        ("Server error for url 'https://hooks.example/T0/opensesame?x=1'", "opensesame"),
        ("Cannot reach redis://:p@ssw0rd@cache:6379/0", "ssw0rd"),
        ("Illegal header value b'Basic eG5kX2Rldg=='", "eG5k"),
        ("Error handling request GET /anything/opensesame", "opensesame"),
        ("[type=string_type, input_value={'clientSecret': 'opensesame'}]", "opensesame"),
        ("The key is configured-secret.", "configured-secret"),
    ]:
        error = ValueError(text)
        record = logging.LogRecord("httpx", logging.ERROR, "", 0, "%s", (text,), (ValueError, error, None))
        line = formatter(["configured-secret"]).format(record)
        assert (secret in line, "ValueError" in line) == (False, True), line


def test_a_log_that_nobody_reads_holds_nothing_up():
    reading, writing = os.pipe()
    with os.fdopen(reading) as reader, os.fdopen(writing, "w") as stream:
        handler = UnblockingHandler(stream)
        for _ in range(1000):
            handler.handle(logging.LogRecord("test", logging.INFO, "", 0, "x" * 200, (), None))
        assert reader.readline() == "x" * 200 + "\n"


@pytest.mark.slow
def test_a_live_log_follows_a_request_into_its_jobs_and_keeps_no_secret(tmp_path):
    closed = f"127.0.0.1:{free_port()}"
    env = {"EMAIL_URL": f"smtp://user:the-mail-password@{closed}", "PLUGIPAY_SWEEP_SECONDS": "30"}
    with Installation(tmp_path, **env) as made:
        key = made.create_workspace_with_command()
        made.start()

        def entries():
            return [json.loads(line) for line in made.server.output.split("\n")[:-1] if line.startswith("{")]

        with made.http(key) as api:
            hook = post(api, "/webhook-endpoints", {"url": f"http://{closed}/opensesame", "events": ["*"]})
            invoice = open_invoice(api)
            portal = post(api, "/portal-sessions", {"customerId": invoice["customerId"]})["url"]
            paying = api.post(f"/v1/invoices/{invoice['id']}/pay", headers={"Idempotency-Key": "pay"})
            hosted = urlsplit(invoice["hostedInvoiceUrl"]).path
            assert [api.get(url).status_code for url in (hosted, portal, f"{hosted}/x")] == [200, 200, 404]
            cause = paying.raise_for_status().headers["X-Request-Id"]
            eventually(
                lambda: (
                    {e["message"] for e in entries() if e.get("request_id") == cause} >= {"request", "job"}
                ),
                "the request's line and its job's",
            )
            for unreadable in (
                f"GET {hosted}\r\n\r\n",
                f"GET / HTTP/1.1\r\nAuthorization {key.secret}\r\n\r\n",
            ):
                with socket.create_connection(("127.0.0.1", urlsplit(made.url).port)) as connection:
                    connection.sendall(unreadable.encode())
                    assert b" 400 " in connection.recv(100)
            made.python(
                "from django.db import connection\n"
                "connection.cursor().execute('ALTER TABLE invoices_invoice RENAME TO gone')"
            )
            crashes = [api.get(url) for url in (hosted, f"/v1/invoices/{invoice['id']}")]
        made.stop()

        for crash, route in zip(crashes, ["/c/{invoice_id}", "/v1/invoices/{invoice_id}"], strict=True):
            traced, line = (e for e in entries() if e.get("request_id") == crash.headers["X-Request-Id"])
            assert "invoices_invoice" in traced["traceback"]
            assert (line["method"], line["route"], line["status"]) == ("GET", route, 500)
        assert "gunicorn.error" in {entry["logger"] for entry in entries()}
        log = made.server.output
        assert [line[:19] for line in log.splitlines() if not line.startswith(("{", "Mail is"))] == [
            "Plugipay is running"
        ]
        secret_key = (made.data_dir / "secret_key").read_text()
        hidden = [key.secret, hook["secret"], invoice["id"][-16:], portal[-20:], secret_key]
        assert [each for each in [*hidden, "opensesame", "the-mail-password"] if each in log] == []
