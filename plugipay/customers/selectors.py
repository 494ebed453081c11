import re

from django.db import connection
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL

from plugipay.core.ids import ID_PATTERN
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant

# A migration puts these in a trigram index.
SEARCHED_FIELDS = ("name", "email", "phone", "external_id", "tax_id")
MAX_SEARCH_WORDS = 6
SHORTEST_INDEXED = 3
# With more candidates than this, reading customers in order fills a page sooner than the index does.
MAX_CANDIDATES = 2000
CANDIDATES = "FROM customers_search WHERE details MATCH %s"


def search_customers(tenant: Tenant, text: str) -> QuerySet[Customer]:
    """Customers who have every word of the text somewhere in their details; all of them for no text."""
    return Customer.within(tenant).filter(_candidates(text), has_every_word(text))


def has_every_word(text: str) -> Q:
    condition = Q()
    for word in _words(text):
        in_any_field = Q(id=word)
        for field in SEARCHED_FIELDS:
            in_any_field |= Q(**{f"{field}__icontains": word})
        condition &= in_any_field
    return condition


def _words(text: str) -> list[str]:
    return [word[:255] for word in text.split()[:MAX_SEARCH_WORDS]]


def _candidates(text: str) -> Q:
    """SQLite's index must be asked by name. PostgreSQL finds its own."""
    indexed = [w for w in _words(text) if len(w) >= SHORTEST_INDEXED and not re.fullmatch(ID_PATTERN, w)]
    if connection.vendor != "sqlite" or not indexed:
        return Q()
    phrases = " ".join('"{}"'.format(word.replace('"', '""')) for word in indexed)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 {CANDIDATES} LIMIT 1 OFFSET {MAX_CANDIDATES}", [phrases])
        return Q() if cursor.fetchone() else Q(id__in=RawSQL(f"SELECT id {CANDIDATES}", [phrases]))
