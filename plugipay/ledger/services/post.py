from collections.abc import Mapping
from datetime import datetime

from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.ids import new_id
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.references import Kind, References, implied_kind, references_of
from plugipay.ledger.running_totals import collected_parts
from plugipay.ledger.services.totals import add_to_totals
from plugipay.workspaces.tenancy import Tenant


def post(
    tenant: Tenant,
    *,
    debit: Mapping[str, int],
    credit: Mapping[str, int],
    currency: str,
    source_type: str,
    source_id: str,
    memo: str,
    at: datetime,
    kind: Kind | None = None,
    references: References | None = None,
) -> None:
    """Write one balanced transaction, from amounts by account code. Zero amounts leave no row.

    Without a `kind` or `references`, it gets what its source and accounts imply.
    """
    if sum(debit.values()) != sum(credit.values()):
        raise ValueError(f"Unbalanced transaction for {source_id}: debit {debit}, credit {credit}")
    sides = {"debit": debit, "credit": credit}
    references = references or references_of(tenant, source_type, source_id)
    kind = kind or (implied_kind(sides, references) if references else Kind.OTHER)
    tx_id = new_id("tx")
    entries = LedgerEntry.unscoped.bulk_create(
        [
            LedgerEntry.new(
                tenant,
                id=new_id("le"),
                tx_id=tx_id,
                code=code,
                direction=direction,
                amount=amount,
                currency=currency,
                source_type=source_type,
                source_id=source_id,
                memo=memo,
                posted_at=at,
                kind=kind.value,
                **vars(references or References()),
            )
            for direction, amounts in sides.items()
            for code, amount in amounts.items()
            if amount
        ]
    )
    list_in_commit_order(entries)
    add_to_totals(tenant, collected_parts(entries))
