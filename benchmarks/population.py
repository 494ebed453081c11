"""Who the seeded customers are, and what becomes of their invoices."""

import random
from collections.abc import Iterator
from datetime import timedelta

HISTORY, TERM = timedelta(days=730), timedelta(days=30)
INVOICES_PER_CUSTOMER = 20
CUSTOMERS_PER_SUBSCRIPTION = 5
CURRENCIES = ("IDR", "USD")
STATUSES = ("draft", "open", "past_due", "paid", "void", "uncollectible")
# Hundredths of the invoices in each status, within their term and after it.
RECENT, OLDER = (10, 45, 0, 42, 3, 0), (2, 0, 4, 88, 4, 2)
# Every total is a multiple of this. A fifth of the invoices are for the list price.
UNIT_TOTAL, LIST_PRICE = 1000, 150_000
GIVEN_NAMES = "Agus Ayu Bayu Budi Citra Dewi Dian Eka Fitri Hadi Indah Joko Made Nur Putri Rina Sari Siti"
FAMILY_NAMES = "Gunawan Halim Hidayat Kusuma Lestari Nasution Pratama Santoso Saputra Siregar Tanjung Wijaya"
# The first customer, so the last whom a search from the newest would reach.
ONE_CUSTOMER = {"name": "Zulkarnain Mokoginta", "email": "zul@example.com"}


def customers(invoices: int) -> Iterator[dict[str, str]]:
    chance = random.Random(1)
    yield ONE_CUSTOMER
    for place in range(1, invoices // INVOICES_PER_CUSTOMER):
        given, family = chance.choice(GIVEN_NAMES.split()), chance.choice(FAMILY_NAMES.split())
        yield {
            "name": f"{given} {family}",
            "email": f"{given}.{family}{place}@example.com".lower(),
            "phone": f"0812{chance.randrange(10**8):08d}",
        }


def invoice(chance: random.Random, *, is_recent: bool) -> tuple[str, str, int]:
    """A status, a currency, and the total in `UNIT_TOTAL`s."""
    [status] = chance.choices(STATUSES, RECENT if is_recent else OLDER)
    units = LIST_PRICE // UNIT_TOTAL if chance.random() < 0.2 else chance.randrange(20, 20_000)
    return status, CURRENCIES[chance.random() < 0.05], units
