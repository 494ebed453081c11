from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Currency, ObjectId
from plugipay.api.inputs import Query
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.selectors import balances


class LedgerQuery(PageQuery):
    tx_id: ObjectId | None = None
    code: ObjectId | None = None
    source_type: ObjectId | None = None
    source_id: ObjectId | None = None
    currency: Currency | None = None


class BalanceQuery(Query):
    currency: Currency | None = None


class LedgerEntryObject(Shape):
    id: str
    accountId: str
    txId: str
    """Shared by the entries of one balanced transaction."""
    code: str
    """The account, such as `receivable` or `gateway:manual`."""
    direction: str
    """`debit` or `credit`."""
    amount: int
    currency: str
    sourceType: str
    sourceId: str
    memo: str
    postedAt: Timestamp


class BalanceObject(Shape):
    code: str
    currency: str
    debits: int
    credits: int
    balance: int
    """`debits - credits`, so revenue and tax owed are negative, and a currency's balances add up to zero."""


class LedgerViewSet(ApiViewSet):
    tag = "Ledger"
    resources = ("ledger",)

    @operation(Page[LedgerEntryObject])
    def list(self, request: ApiRequest, query: LedgerQuery) -> Response:
        """List ledger entries."""
        entries = filter_given(
            LedgerEntry.within(request.tenant),
            tx_id=query.tx_id,
            code=query.code,
            source_type=query.source_type,
            source_id=query.source_id,
            currency=query.currency,
        )
        page = self.paginate_queryset(entries)
        return self.get_paginated_response([_entry_object(row) for row in page])

    @action(detail=False)
    @operation(Page[BalanceObject])
    def balances(self, request: ApiRequest, query: BalanceQuery) -> Response:
        """List balances.

        One for each account and currency.
        """
        return Response(
            Page.whole(
                BalanceObject(
                    code=row.code,
                    currency=row.currency,
                    debits=row.debits,
                    credits=row.credits,
                    balance=row.net_debit,
                )
                for row in balances(request.tenant)
                if query.currency in (None, row.currency)
            )
        )


def _entry_object(entry: LedgerEntry) -> LedgerEntryObject:
    return {
        "id": entry.id,
        "accountId": entry.workspace_id,
        "txId": entry.tx_id,
        "code": entry.code,
        "direction": entry.direction,
        "amount": entry.amount,
        "currency": entry.currency,
        "sourceType": entry.source_type,
        "sourceId": entry.source_id,
        "memo": entry.memo,
        "postedAt": iso(entry.posted_at),
    }
