"""A webhook receiver on loopback, and a worker's turn for in-process tests."""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from plugipay.webhooks.sending.exchange import exchange
from plugipay.webhooks.services.claim import claim_deliveries, endpoints_with_work
from plugipay.webhooks.services.record import record_attempt


@dataclass(frozen=True)
class Request:
    path: str
    headers: Message
    body: bytes

    @property
    def event(self):
        return json.loads(self.body)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = Request(self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request)
        with suppress(OSError):
            self.server.behave(self, request)

    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def hang(self):
        """Until the receiver is released. Then the connection closes with no answer."""
        self.server.released.wait()

    def drip(self, start):
        self.wfile.write(start)
        while not self.server.released.wait(0.02):
            self.wfile.write(b"x")

    def log_message(self, *arguments):
        pass


class Receiver(ThreadingHTTPServer):
    """Use it in a `with`. Set `behave` to a function of the handler and the request."""

    request_queue_size = 512

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.released = [], threading.Event()
        self.answer(200)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.released.set()
        self.shutdown()
        self.server_close()

    def answer(self, status, body=b"", **headers):
        self.behave = lambda handler, request: handler.reply(status, body, **headers)

    def types(self, path=""):
        found = (request.event["type"] for request in self.requests if request.path.startswith(path))
        return [name.removeprefix("plugipay.").removesuffix(".v1") for name in found]


def attempt(delivery):
    # In a thread, because Playwright may have an event loop running in this one.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, exchange(delivery)).result()


def send_due_webhooks():
    while claimed := [row for endpoint in endpoints_with_work() for row in claim_deliveries(endpoint, 1)]:
        for delivery in claimed:
            record_attempt(delivery, attempt(delivery))
