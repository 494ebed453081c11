"""The invoices ticked in the list, and which of them an action applies to."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from dashboard.paging import PAGE_SIZE
from invoices.models import PAYABLE, Invoice, Status
from plugipay.core.display import money
from plugipay.core.errors import InvalidInput, NotFound
from plugipay.workspaces.tenancy import Tenant

# One page of the list, which keeps an action short enough to finish within its request.
MAX_SELECTED = PAGE_SIZE

Obstacle = Callable[[Invoice], str | None]


@dataclass
class Selection:
    ready: list[Invoice] = field(default_factory=list)
    skipped: list[tuple[Invoice, str]] = field(default_factory=list)

    @property
    def totals(self) -> list[str]:
        sums: Counter[str] = Counter()
        for invoice in self.ready:
            sums[invoice.currency] += invoice.amount_due if invoice.status in PAYABLE else invoice.total
        return [money(amount, currency) for currency, amount in sorted(sums.items())]


def select(tenant: Tenant, ids: list[str], obstacle: Obstacle) -> Selection:
    wanted = set(ids)
    if len(wanted) > MAX_SELECTED:
        raise InvalidInput(_("Select at most %(limit)s invoices at a time.") % {"limit": MAX_SELECTED})
    rows = Invoice.within(tenant).filter(id__in=[pk for pk in wanted if pk.isprintable()])
    invoices = list(rows.select_related("customer", "workspace").order_by("sequence"))
    if len(invoices) < len(wanted):
        raise NotFound("One of the invoices does not exist.")
    selection = Selection()
    for invoice in invoices:
        if reason := obstacle(invoice):
            selection.skipped.append((invoice, reason))
        else:
            selection.ready.append(invoice)
    return selection


def why_not_finalize(invoice: Invoice) -> str | None:
    if invoice.status == Status.VOID:
        return _("Already void.")
    return None if invoice.status == Status.DRAFT else _("Already finalized.")


def why_not_send(invoice: Invoice) -> str | None:
    """Only what is still owed: a paid or written-off invoice can be sent from its own page."""
    reasons: dict[str, str] = {
        Status.DRAFT: _("Still a draft."),
        Status.PAID: _("Already paid."),
        Status.VOID: _("Already void."),
        Status.UNCOLLECTIBLE: _("Already written off."),
    }
    no_address = None if invoice.customer.email else _("The customer has no email address.")
    return reasons.get(invoice.status, no_address)
