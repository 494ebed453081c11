"""A payment provider on loopback: the HTTP server, and what the adapter suite asks of each fake.

A `reference` is ours: an attempt's id. Amounts are in the currency's smallest unit.
"""

import base64
import json
import threading
import traceback
from dataclasses import dataclass
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from django.test import Client

from tests.support.worker import run_due_jobs


@dataclass
class Request:
    method: str
    path: str
    query: dict
    # Names are in lower case.
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body or b"{}", parse_float=Decimal)

    @property
    def basic_auth(self):
        """`user:password`, or None."""
        scheme, _, value = self.headers.get("authorization", "").partition(" ")
        return base64.b64decode(value).decode() if scheme == "Basic" else None


class FakeProvider:
    kind: str
    # What `PUT /adapters/<kind>` takes in test mode; the same with a key that the provider refuses.
    settings: dict
    wrong_settings: dict
    # The values in `settings` that must never be shown or stored in the clear.
    secrets: tuple
    # The usual payment, which can be refunded in part. `way` is a method and a channel.
    currency, amount, way = "IDR", 150_000, ("qris", "")
    # For IDR 150000, USD 1050 and JPY 1500: the JSON value sent, a fraction as Decimal. Absent: not offered.
    wire_amounts: dict
    # A way that the provider cannot refund, if it has one.
    unrefundable_way = None
    saves_cards = False
    # False if the provider cannot prove that a saved card's charge never reached it.
    resends_lost_charges = True
    # False if an order cannot be stopped at the provider.
    cancels = True
    # True if a failed try ends the order; False if the customer may try again on the same one.
    failure_is_final = True
    # Which of `reverse`, `refund_in_dashboard` and `error_inside_200` it has.
    reverses = True
    reports_outside_refunds = True
    has_errors_inside_200 = False
    # Its codes for a refund that it will never make, and one for a refund that it may make later.
    final_refund_refusals: tuple
    passing_refund_refusal: str

    # The provider's API.

    def handle(self, request):
        """The status and JSON body that the real provider would answer."""
        raise NotImplementedError

    def operation(self, request):
        """One of `start`, `charge` (a saved card), `look_up`, `cancel`, `refund`; None for any other."""
        raise NotImplementedError

    def error_inside_200(self):
        """The body of a refusal that comes with HTTP 200."""
        raise NotImplementedError

    # What happens at the provider. None of these sends a callback.

    def pay(self, reference, amount=None, currency=None):
        """The customer pays, by default what was asked. It works on a canceled or expired order too."""
        raise NotImplementedError

    def fail(self, reference):
        raise NotImplementedError

    def expire(self, reference):
        raise NotImplementedError

    def reverse(self, reference):
        """The provider takes the whole payment back."""
        raise NotImplementedError

    def reinstate(self, reference):
        """What `reverse` took comes back, under the same id."""
        raise NotImplementedError

    def refund_in_dashboard(self, reference, amount):
        raise NotImplementedError

    def callback(self, reference, *, forged=False, claim_paid=False):
        """The headers and body bytes that tell of the order as it is now, or falsely that it is paid."""
        raise NotImplementedError

    # What the provider's records say.

    def references(self):
        """One entry for each order or saved-card charge that was created, so a double shows."""
        raise NotImplementedError

    def amount_on_wire(self, reference):
        raise NotImplementedError

    def is_payable(self, reference):
        raise NotImplementedError

    def forget_cards(self):
        """Every saved card's token stops working."""
        raise NotImplementedError

    def refunds_made(self, reference):
        """The amount of each refund."""
        raise NotImplementedError

    # The same for every provider.

    def __init__(self):
        self.requests, self.crashes, self.callback_path = [], [], None
        # While True, a saved card is declined.
        self.declines = False
        # While True, a saved card's bank asks for 3-D Secure.
        self.asks_for_3ds = False
        # The codes of channels that the merchant has not activated.
        self.inactive = set()
        # The code with which refunds are refused.
        self.refund_refusal = None
        self._faults, self._lock, self._closing = {}, threading.Lock(), threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.fake = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
        assert not self.crashes, self.crashes[0]

    def connect(self, merchant, settings=None):
        adapter = merchant.request("PUT", f"/adapters/{self.kind}", settings or self.settings).ok
        self.callback_path = urlsplit(adapter["callbackUrl"]).path
        return adapter

    def deliver(self, callback):
        """Post a callback to our URL, and let the worker act on it."""
        headers, body = callback
        response = Client().post(self.callback_path, body, "application/json", headers=headers)
        assert response.status_code == 200
        run_due_jobs("payments")

    def notify(self, reference, **options):
        self.deliver(self.callback(reference, **options))

    def break_next(self, operation, fault):
        """`timeout` and `500` do the work and lose the answer. `lost` and `error_inside_200` do nothing."""
        self._faults[operation] = fault

    def sent(self, operation):
        return [request for request in self.requests if self.operation(request) == operation]

    def answer(self, request):
        """None hangs up without a word."""
        with self._lock:
            self.requests.append(request)
            try:
                fault = self._faults.pop(self.operation(request), None)
                if fault == "error_inside_200":
                    return 200, self.error_inside_200()
                answer = None if fault == "lost" else self.handle(request)
            except Exception:
                self.crashes.append(traceback.format_exc())
                return 500, {}
        if fault == "timeout":
            self._closing.wait()
            return None
        return (500, {}) if fault == "500" else answer


class _Handler(BaseHTTPRequestHandler):
    def serve(self):
        url = urlsplit(self.path)
        headers = {name.lower(): value for name, value in self.headers.items()}
        body = self.rfile.read(int(headers.get("content-length", 0)))
        request = Request(self.command, url.path, dict(parse_qsl(url.query)), headers, body)
        if answer := self.server.fake.answer(request):
            content = json.dumps(answer[1], default=float).encode()
            self.send_response(answer[0])
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = serve

    def log_message(self, *args):
        pass
