from collections.abc import Iterator

from invoices.models import Invoice
from plugipay.ledger.verification import in_batches
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import Subscription


def subscription_discrepancies(tenant: Tenant) -> Iterator[str]:
    """No time is billed twice, and the current period has its invoice."""
    for batch in in_batches(Subscription.within(tenant)):
        billed = (
            Invoice.within(tenant)
            .filter(subscription_id__in=[each.id for each in batch])
            .exclude(period_start=None)
        )
        latest: dict[str | None, Invoice] = {}
        for invoice in billed.order_by("period_start").only(
            "number", "subscription_id", "period_start", "period_end"
        ):
            before = latest.get(invoice.subscription_id)
            if (
                before
                and before.period_end
                and invoice.period_start
                and invoice.period_start < before.period_end
            ):
                yield f"invoices {before.number} and {invoice.number} bill the same time twice"
            latest[invoice.subscription_id] = invoice
        for subscription in batch:
            last_billed = latest[subscription.id].period_start if subscription.id in latest else None
            if last_billed != (subscription.current_period_start if subscription.has_billed else None):
                yield f"subscription {subscription.id} does not agree with the period of its last invoice"
