from collections.abc import Sequence

from django.db.models import Q, QuerySet

from plugipay.documents.search import amount_matches, customer_matches, number_matches
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt


def search_receipts(tenant: Tenant, text: str, *, source_ids: Sequence[str] = ()) -> QuerySet[Receipt]:
    """By number, amount or customer, and those of the sources that the same text found."""
    matches = number_matches(text) | amount_matches(text, "amount") | customer_matches(tenant, text)
    return Receipt.within(tenant).filter(matches | Q(source_id__in=source_ids))
