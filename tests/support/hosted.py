"""A customer on a hosted page, in-process: no cookie, no CSRF token, and `Origin: null`."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client


class HostedPage:
    def __init__(self, target):
        self.id, self.path = target["id"], f"/c/{target['id']}"
        self.amount = target.get("amountDue", target.get("amount"))
        self.client = Client(enforce_csrf_checks=True, headers={"Origin": "null"})

    def get(self, suffix=""):
        return self.client.get(self.path + suffix)

    def html(self, suffix=""):
        return self.get(suffix).content.decode()

    def choose(self, option, **fields):
        return self.client.post(f"{self.path}/pay", {"option": option, **fields})

    def simulate(self, outcome):
        return self.client.post(f"{self.path}/simulate", {"outcome": outcome})

    def claim(self, proof=None, **fields):
        file = "" if proof is None else SimpleUploadedFile("bukti.png", proof)
        form = {"method": "bank_transfer", "amount": self.amount, "file": file, **fields}
        return self.client.post(f"{self.path}/claim", form)
