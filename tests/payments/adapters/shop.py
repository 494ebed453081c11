from invoices.models import Payment
from tests.support.merchant import LINE
from tests.support.paying import start_paying


class Shop:
    """A merchant who is paid through one provider's fake."""

    def __init__(self, merchant, fake):
        self.merchant, self.fake = merchant, fake
        self.customer_id = merchant.customer()["id"]
        self.gateway = f"gateway:{fake.kind}"

    def invoice(self, amount=None, currency=None):
        lines = [{**LINE, "unitAmount": amount or self.fake.amount}]
        currency = currency or self.fake.currency
        return self.merchant.invoice(customerId=self.customer_id, currency=currency, lines=lines)

    def start(self, way=None, invoice=None, **options):
        attempt = start_paying(self.merchant, invoice or self.invoice(), *(way or self.fake.way), **options)
        assert attempt.adapter == self.fake.kind
        return attempt

    def paid(self, way=None, **options):
        attempt = self.start(way, **options)
        self.fake.pay(attempt.id)
        self.fake.notify(attempt.id)
        assert self.status(attempt) == "paid"
        return attempt

    def charge(self, invoice):
        return self.merchant.post(f"/invoices/{invoice['id']}/pay", {"mode": "charge"})

    def refund(self, attempt, **fields):
        return self.merchant.post("/refunds", {"chargeId": attempt.session_id, **fields})

    def void(self, attempt):
        assert self.merchant.post(f"/invoices/{attempt.session.invoice_id}/void").ok

    def status(self, subject):
        """Of an invoice, or of an attempt's."""
        invoice_id = subject["id"] if isinstance(subject, dict) else subject.session.invoice_id
        return self.merchant.get(f"/invoices/{invoice_id}").ok["status"]

    def held(self):
        """What the books say that the provider holds."""
        return self.merchant.balances(self.fake.currency).get(self.gateway, 0)

    def payments(self, *fields):
        return list(Payment.unscoped.order_by("created_at").values_list(*fields))
