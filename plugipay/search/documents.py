"""What a person types to find a document, as exact conditions that an index can answer."""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress

from django.db.models import Exists, OuterRef, Q

from plugipay.core.currencies import EXPONENTS
from plugipay.core.db.first_rows import either
from plugipay.core.errors import InvalidInput
from plugipay.core.typed_amounts import read_amount
from plugipay.customers.models import Customer
from plugipay.customers.selectors import has_every_word, search_customers
from plugipay.workspaces.tenancy import Tenant

NOTHING = Q(pk__in=[])
MAX_LISTED_CUSTOMERS = 500
HYPHENS = str.maketrans("‐‑–—", "----")


def document_matches(tenant: Tenant, text: str, amount_column: str) -> list[Q]:
    """The ways in which a document can match, at least one: by number, amount or customer."""
    ways = [number_matches(text), *amount_readings(text, amount_column), customer_matches(tenant, text)]
    return [way for way in ways if way != NOTHING] or [NOTHING]


def number_matches(text: str) -> Q:
    """A whole number, or its end: `12`, `#0012`, or with the month before it."""
    typed = unicodedata.normalize("NFKC", text).translate(HYPHENS).strip("# ")
    match = re.fullmatch(r"([A-Za-z0-9-]+-)?([0-9]{1,18})", typed)
    if match is None:
        return NOTHING
    sequence = Q(sequence=int(match[2]))
    return sequence & Q(number__icontains=match[1]) if match[1] else sequence


def amount_matches(text: str, column: str) -> Q:
    return either([NOTHING, *amount_readings(text, column)])


def amount_readings(text: str, column: str) -> list[Q]:
    """Every reading of the text, in every currency that it could be in."""
    if not any(character.isdigit() for character in text):
        return []
    currencies: dict[int, set[str]] = defaultdict(set)
    for currency in EXPONENTS:
        for decimal_mark in ".,":
            with suppress(InvalidInput):
                currencies[read_amount(text, currency, decimal_mark=decimal_mark)].add(currency)
    return [Q(**{column: amount}, currency__in=sorted(codes)) for amount, codes in currencies.items()]


def customer_matches(tenant: Tenant, text: str) -> Q:
    # PostgreSQL can combine indexes across an OR for listed ids, but not for a subquery.
    ids = search_customers(tenant, text).order_by().values_list("id", flat=True)
    listed = list(ids[: MAX_LISTED_CUSTOMERS + 1])
    if len(listed) <= MAX_LISTED_CUSTOMERS:
        return Q(customer_id__in=listed) if listed else NOTHING
    # So many match that the newest documents will soon fill a page, without finding them all.
    return Q(Exists(Customer.unscoped.filter(has_every_word(text), pk=OuterRef("customer_id"))))
