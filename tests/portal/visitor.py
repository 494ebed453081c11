import re

from django.test import Client

from payments.models import SavedMethod
from tests.dashboard.payments.scenes import paid_online
from tests.support.subscribing import Subscribed, make_plan

FEATURES = (
    "selfServeCancel",
    "selfServePause",
    "selfServeUpgrade",
    "selfServeDowngrade",
    "updatePaymentMethod",
)


def only(*allowed):
    return {feature: feature in allowed for feature in FEATURES}


class Visitor:
    """A customer with a link: no cookie, no CSRF token, and `Origin: null`."""

    def __init__(self, merchant, **fields):
        self.merchant, self.id = merchant, merchant.customer(**fields)["id"]
        self.session = merchant.post(
            "/portal-sessions", {"customerId": self.id, "returnUrl": "https://shop.example/account"}
        ).ok
        self.token = self.session["url"].rpartition("/")[2]
        self.client = Client(enforce_csrf_checks=True, headers={"Origin": "null"})

    def get(self, path=""):
        return self.client.get(f"/portal/{self.token}{path}")

    def post(self, path, **fields):
        return self.client.post(f"/portal/{self.token}{path}", fields)

    def seal(self, path):
        found = re.search(r'name="seal" value="(\w+)"', self.get(path).text)
        return found[1] if found else ""

    def agree(self, path):
        return self.post(path, seal=self.seal(path))

    def invoice(self, status="open", **fields):
        return self.merchant.invoice(status, customerId=self.id, **fields)

    def subscribe(self, features=FEATURES, **fields):
        plan = make_plan(self.merchant, portalFeatures=only(*features))
        return Subscribed(self.merchant, plan, customerId=self.id, **fields)

    def save_card(self):
        payment = paid_online(self.merchant, self.invoice(), "card", save=True)
        return SavedMethod.within(self.merchant.tenant).get(attempt_id=payment.attempt_id).id


def price_of(merchant, name, amount, features=FEATURES, price=None, **fields):
    price = {"unitAmount": amount, **(price or {})}
    return make_plan(merchant, price, name=name, portalFeatures=only(*features), **fields)["prices"][0]["id"]
