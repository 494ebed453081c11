"""What merchants and their customers do, and what each story must leave in the books.

Every story bills an amount of its own, so a doubled invoice or charge shows even if nobody was told its id.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple
from urllib.parse import urlsplit

from tests.support.waiting import eventually


class Bill(NamedTuple):
    """An invoice's end. The lists of amounts are sorted."""

    total: int
    status: str
    payments: tuple = ()
    credits: tuple = ()
    refunds: tuple = ()


@dataclass
class Promises:
    """What the installation acknowledged."""

    bills: list = field(default_factory=list)
    # Of customers, plans and subscriptions.
    ids: list = field(default_factory=list)
    numbers: dict = field(default_factory=dict)
    # An address for each send.
    recipients: list = field(default_factory=list)


@dataclass
class Shop:
    client: object
    provider: object
    promises: Promises = field(default_factory=Promises)
    callback_path: str = ""
    cardholder: str = ""


class Story:
    def __init__(self, shop, number, random):
        self.shop, self.number, self.random = shop, number, random
        self.amount, self._steps = 50_000 + 100 * number, count()

    def open_shop(self, webhook_url):
        shop = self.shop
        self._write("set up", "/webhook-endpoints", {"url": webhook_url})
        adapter = self._write("set up", f"/adapters/{shop.provider.kind}", shop.provider.settings, "PUT")
        shop.callback_path = urlsplit(adapter["callbackUrl"]).path
        shop.cardholder = self._customer()
        assert self._pay_online(self._invoice(shop.cardholder), {"option": "card", "save": "on"})
        eventually(
            lambda: shop.client.read(f"/customers/{shop.cardholder}")["defaultPaymentTokenId"], "a card"
        )
        self.ends("paid", payments=[self.amount])

    def paid_by_transfer(self):
        path = self._invoice()
        self._write("send", f"{path}/send-email", {"to": (to := f"copy-{self.number}@customer.example")})
        self.shop.promises.recipients.append(to)
        self._write("pay", f"{path}/pay", {"mode": "record"})
        self.ends("paid", payments=[self.amount])

    def paid_in_parts(self):
        path, part, credit = self._invoice(), self._some(), self._some()
        self._write("part payment", f"{path}/payments", {"amount": part})
        self._write("credit note", f"{path}/credit-notes", {"amount": credit, "reason": "Diskon"})
        self._write("part payment", f"{path}/payments", {"amount": part})
        self._write("pay", f"{path}/pay", {"mode": "record"})
        self.ends("paid", payments=[part, part, self.amount - 2 * part - credit], credits=[credit])

    def voided(self):
        self._write("void", f"{self._invoice()}/void")
        self.ends("void")

    def charged_to_card(self):
        self._write("card charge", f"{self._invoice(self.shop.cardholder)}/pay", {"mode": "charge"})
        self.ends("paid", payments=[self.amount])

    def paid_online_and_refunded(self):
        path, refunds = self._invoice(), [self._some(), self._some()]
        if not self._pay_online(path, {"option": "qris"}):
            self.ends("open")
            return
        for amount in refunds:
            source = {"sourceType": "invoice", "sourceId": path.rpartition("/")[2]}
            self._write("refund", "/refunds", {**source, "amount": amount})
        self.ends("paid", payments=[self.amount], refunds=refunds)

    def renewed(self):
        """A worker renews it in a moment, and a request races that worker for the day after."""
        start = datetime.now(UTC) - timedelta(days=1) + timedelta(seconds=self.random.uniform(0.5, 3))
        subscription_id = self.subscribe(startAt=start.isoformat(timespec="milliseconds"))
        self._write("renewal", "/test/clocks/advance", {"subscriptionId": subscription_id, "days": 1})
        for _ in range(2):
            self.ends("paid", payments=[self.amount])

    def subscribe(self, **fields):
        price = {"currency": "IDR", "model": "flat", "unitAmount": self.amount}
        plan_id = self._create("/plans", {"name": "Harian", "interval": "day", "prices": [price]})
        body = {"customerId": self.shop.cardholder, "planId": plan_id, **fields}
        subscription_id = self._create("/subscriptions", body, "subscribe")
        self.ends("paid", payments=[self.amount])
        return subscription_id

    def ends(self, status, **amounts):
        amounts = {name: tuple(sorted(values)) for name, values in amounts.items()}
        self.shop.promises.bills.append(Bill(self.amount, status, **amounts))

    def _pay_online(self, path, form):
        """False if the order never reached the provider, so that the customer had nothing to pay."""
        shop = self.shop
        shop.client.visit("hosted payment", f"/c/{path.rpartition('/')[2]}/pay", data=form)
        if not (callback := shop.provider.take_payment(self.amount)):
            return False
        shop.client.visit("callback", shop.callback_path, headers=callback[0], content=callback[1])
        return eventually(lambda: shop.client.read(path)["status"] == "paid", f"{path} to be paid", pause=0.2)

    def _invoice(self, customer_id=None):
        status = self.random.choice(["draft", "open"])
        body = {"customerId": customer_id or self._customer(), "currency": "IDR", "status": status}
        lines = [{"description": "Kopi", "amount": self.amount}]
        invoice = self._write("create", "/invoices", {**body, "lines": lines})
        self.shop.promises.numbers[invoice["id"]] = invoice["number"]
        if status == "draft":
            self._write("finalize", f"/invoices/{invoice['id']}/finalize")
        return f"/invoices/{invoice['id']}"

    def _customer(self):
        return self._create("/customers", {"email": f"buyer-{self.number}@customer.example"})

    def _create(self, path, body, kind="create"):
        made = self._write(kind, path, body)["id"]
        self.shop.promises.ids.append(made)
        return made

    def _write(self, kind, *request):
        return self.shop.client.write(kind, f"story-{self.number}-{next(self._steps)}", *request)

    def _some(self):
        return self.random.randrange(1_000, 15_000)


PLOTS = (
    Story.paid_by_transfer,
    Story.paid_in_parts,
    Story.voided,
    Story.charged_to_card,
    Story.paid_online_and_refunded,
    Story.renewed,
)
OPERATIONS = {
    *("create", "finalize", "send", "pay", "part payment", "credit note", "void", "card charge"),
    *("hosted payment", "callback", "refund", "subscribe", "renewal"),
}
