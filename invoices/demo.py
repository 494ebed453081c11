"""A few months of a small studio's history, made in test mode through the real services."""

import random
from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction

from invoices.services.create import create_invoice
from invoices.services.drafts import Draft
from invoices.services.past_due import mark_past_due
from invoices.services.pay import record_payment
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from invoices.totals import NewLine
from plugipay.core import times
from plugipay.core.money import tax_on
from plugipay.customers.models import Customer
from plugipay.customers.services.save import create_customer
from plugipay.workspaces.tenancy import Actor, Tenant

DEMO = Actor("system", "demo")
BUSINESS = {
    "name": "Studio Senja",
    "tagline": "Desain dan fotografi",
    "address": "Jl. Senopati No. 12\nJakarta Selatan 12190",
    "tax_id": "0012 3456 7890 1000",
    "email": "halo@studiosenja.example",
}
CUSTOMERS = [
    ("PT Kopi Nusantara", "keuangan@kopinusantara.example", "Jl. Braga No. 45\nBandung 40111", "id"),
    ("Batik Larasati", "laras@batiklarasati.example", "Jl. Malioboro No. 88\nYogyakarta 55213", "id"),
    ("CV Maju Bersama", "admin@majubersama.example", "Jl. Darmo No. 17\nSurabaya 60241", "id"),
    ("Villa Tirta Ubud", "accounts@villatirta.example", "Jl. Raya Sayan No. 3\nGianyar, Bali 80571", "en"),
    ("Klinik Sehat Ceria", "kasir@sehatceria.example", "Jl. Margonda Raya No. 210\nDepok 16423", "id"),
    ("Dapur Bu Ratna", "ratna@dapurratna.example", "Jl. Pandanaran No. 9\nSemarang 50134", "id"),
]
OVERSEAS_CUSTOMER = (
    "Harbour Lane Pte Ltd",
    "ap@harbourlane.example",
    "8 Marina View\nSingapore 018960",
    "en",
)
SERVICES = [
    NewLine("Desain logo dan identitas merek", 1, 7_500_000),
    NewLine("Foto produk", 20, 85_000),
    NewLine("Pengelolaan media sosial, satu bulan", 1, 3_500_000),
    NewLine("Desain kemasan", 2, 1_250_000),
    NewLine("Konsultasi, per jam", 4, 400_000),
    NewLine("Video promosi 30 detik", 1, 4_800_000),
]
OVERSEAS_SERVICE = NewLine("Brand guidelines", 1, 120_000)
TERM = timedelta(days=14)


@dataclass(frozen=True)
class Story:
    days_ago: int
    ending: str = "paid"
    overseas: bool = False


STORIES = [
    *(Story(days) for days in (152, 143, 131, 124)),
    Story(118, "written_off"),
    *(Story(days) for days in (109, 101, 93)),
    Story(86, overseas=True),
    Story(78, "void"),
    *(Story(days) for days in (76, 68, 59)),
    Story(52, "unpaid"),
    *(Story(days) for days in (45, 37, 29)),
    Story(21, "unpaid"),
    Story(17),
    Story(12, "unpaid"),
    Story(9, "unpaid", overseas=True),
    Story(6),
    Story(3, "unpaid"),
    Story(1, "draft"),
]


@transaction.atomic
def seed_invoices(tenant: Tenant) -> None:
    # The studio's details go on the documents only: live mode shares the workspace.
    studio = copy(tenant.workspace)
    vars(studio).update(BUSINESS)
    tenant = Tenant(studio, tenant.mode)
    chance, today = random.Random(1), times.now()
    with times.pretending(today - timedelta(days=STORIES[0].days_ago + 1)):
        *locals_, overseas = [
            create_customer(
                tenant, {"name": name, "email": email, "address": address, "locale": locale}, actor=DEMO
            )
            for name, email, address, locale in (*CUSTOMERS, OVERSEAS_CUSTOMER)
        ]
    for index, story in enumerate(STORIES):
        issued_at = today - timedelta(days=story.days_ago)
        customer = overseas if story.overseas else locals_[index % len(locals_)]
        with times.pretending(issued_at):
            draft = _draft(tenant, story, customer, chance)
            invoice = create_invoice(tenant, draft, issue=story.ending != "draft", actor=DEMO)
        _play_ending(tenant, invoice.id, story, issued_at, chance)


def _draft(tenant: Tenant, story: Story, customer: Customer, chance: random.Random) -> Draft:
    lines = [OVERSEAS_SERVICE] if story.overseas else chance.sample(SERVICES, chance.randint(1, 3))
    return Draft(
        customer_id=customer.id,
        currency="USD" if story.overseas else "IDR",
        lines=lines,
        tax=0 if story.overseas else tax_on(sum(line.amount for line in lines), tenant.workspace.tax_rate),
        due_at=(times.now() + TERM).astimezone(tenant.workspace.zone).date(),
    )


def _play_ending(
    tenant: Tenant, invoice_id: str, story: Story, issued_at: datetime, chance: random.Random
) -> None:
    if story.ending == "paid":
        # Within a week, so that receipts are numbered in the order of their dates.
        with times.pretending(issued_at + timedelta(days=chance.randint(2, 5), hours=3)):
            method = chance.choice(["bank_transfer", "bank_transfer", "qris"])
            reference = f"TRF{chance.randrange(10**8):08d}"
            record_payment(
                tenant, invoice_id, method=method, reference=reference, email_receipt=False, actor=DEMO
            )
    elif story.ending == "void":
        with times.pretending(issued_at + timedelta(days=1)):
            void_invoice(tenant, invoice_id, actor=DEMO)
    else:
        with times.pretending(min(times.now(), issued_at + TERM + timedelta(days=1))):
            mark_past_due(invoice_id)
        if story.ending == "written_off":
            with times.pretending(issued_at + timedelta(days=90)):
                write_off_invoice(tenant, invoice_id, actor=DEMO)
