from django.db.models import Q, QuerySet

from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant

SEARCHED_FIELDS = ("name", "email", "phone", "external_id", "tax_id")
MAX_SEARCH_WORDS = 6


def search_customers(tenant: Tenant, text: str) -> QuerySet[Customer]:
    """Customers who have every word of the text somewhere in their details; all of them for no text."""
    customers = Customer.within(tenant)
    for word in text.replace("\0", " ").split()[:MAX_SEARCH_WORDS]:
        in_any_field = Q(id=word)
        for field in SEARCHED_FIELDS:
            in_any_field |= Q(**{f"{field}__icontains": word[:255]})
        customers = customers.filter(in_any_field)
    return customers
