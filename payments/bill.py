"""What a public page asks a customer to pay: an invoice, or a checkout session."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q, QuerySet

from invoices.models import LINK_PREFIX, Invoice
from invoices.selectors import invoice_at, is_payable
from payments.adapters.protocol import Adapter
from payments.adapters.registry import enabled_adapters
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import SESSION_LINK_PREFIX, SessionStatus
from payments.offers import Option, payment_options
from payments.services.end_session import is_overdue
from plugipay.core.errors import NotFound
from plugipay.documents.data import Letterhead
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.workspaces.tenancy import Tenant

RECENT_ATTEMPTS = 50


@dataclass(frozen=True)
class Bill:
    source: Invoice | CheckoutSession

    @property
    def id(self) -> str:
        return self.source.id

    @property
    def path(self) -> str:
        return f"/c/{self.source.page_id}"

    @property
    def tenant(self) -> Tenant:
        return self.source.tenant

    @property
    def currency(self) -> str:
        return self.source.currency

    @property
    def amount(self) -> int:
        return self.source.amount_due if isinstance(self.source, Invoice) else self.source.amount

    @property
    def number(self) -> str | None:
        return self.source.number if isinstance(self.source, Invoice) else None

    @property
    def status(self) -> str:
        """A session is over at its deadline, whether or not the sweep has come by."""
        overdue = isinstance(self.source, CheckoutSession) and is_overdue(self.source)
        return SessionStatus.EXPIRED if overdue else self.source.status

    @property
    def is_payable(self) -> bool:
        if isinstance(self.source, Invoice):
            return is_payable(self.source)
        return self.source.is_active and not is_overdue(self.source)

    @property
    def attempts(self) -> QuerySet[Attempt]:
        """The last chosen comes first."""
        source = "session__invoice" if isinstance(self.source, Invoice) else "session"
        attempts = Attempt.unscoped.filter(**{source: self.id})
        return attempts.select_related("session").order_by("-chosen_at", "-id")

    @property
    def recent_attempts(self) -> list[Attempt]:
        return list(self.attempts[:RECENT_ATTEMPTS])

    @cached_property
    def adapters(self) -> dict[str, Adapter]:
        return enabled_adapters(self.tenant)

    @cached_property
    def options(self) -> list[Option]:
        allowed = () if isinstance(self.source, Invoice) else self.source.methods
        return (
            payment_options(self.tenant, self.amount, self.currency, allowed, self.adapters)
            if self.is_payable
            else []
        )

    @cached_property
    def letterhead(self) -> Letterhead:
        if isinstance(self.source, Invoice):
            return Letterhead.model_validate(self.source.letterhead)
        config = effective_config(self.tenant, "checkout", self.source.template_id)
        return letterhead_for(self.source.workspace, self.source.customer, config)


def bill_of(session: CheckoutSession) -> Bill:
    """The page on which a session is paid."""
    return Bill(session.invoice or session)


def public_bill(page_id: str) -> Bill:
    is_session = page_id.startswith(("sess_", SESSION_LINK_PREFIX))
    return bill_of(public_session(page_id)) if is_session else Bill(public_invoice(page_id))


def public_invoice(page_id: str) -> Invoice:
    if invoice := invoice_at(page_id):
        return invoice
    raise NotFound("There is no such invoice.")


def public_session(page_id: str) -> CheckoutSession:
    """Knowing the link is the permission, so this lookup crosses workspaces."""
    if page_id.startswith(SESSION_LINK_PREFIX):
        named = Q(link_token=page_id)
    elif page_id.startswith(LINK_PREFIX):
        named = Q(invoice__link_token=page_id)
    else:
        # The id of an invoice's session leads to the invoice, so it works only while the invoice's id does.
        named = Q(pk=page_id, link_token=None, invoice__link_token=None)
    sessions = CheckoutSession.unscoped.select_related("workspace", "customer").filter(named)
    if session := sessions.order_by("created_at", "id").last():
        return session
    raise NotFound("There is no such checkout session.")
