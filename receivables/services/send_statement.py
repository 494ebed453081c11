from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import OUTSTANDING
from invoices.selectors import filter_invoices, hosted_invoice_url
from plugipay.core.errors import NoRecipient
from plugipay.customers.models import Customer
from plugipay.documents.data import StatementDocument
from plugipay.documents.rendering.email import EmailContent
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_message
from plugipay.mail.services.revise import revise_message
from plugipay.workspaces.tenancy import Actor, Tenant
from receivables.emails import statement_email
from receivables.statements import requested_statement


@transaction.atomic
def send_statement(
    tenant: Tenant,
    customer_id: str,
    *,
    start: date | None = None,
    end: date | None = None,
    currency: str | None = None,
    to: str | None = None,
    awaited: bool = False,
    actor: Actor,
) -> Message:
    customer = Customer.find(tenant, customer_id)
    to = to or customer.email
    if not to:
        raise NoRecipient(_("The customer has no email address. Give one to send to."), field="to")
    statement = requested_statement(customer, start=start, end=end, currency=currency)
    return queue_message(
        tenant,
        _email(tenant, statement),
        to=to,
        source_type=statement.kind,
        source_id=customer.id,
        actor=actor,
        attachment=statement,
        awaited=awaited,
    )


def recheck_statement(message: Message) -> Hold | None:
    """Each attempt sends the period as the books then have it, and links to what is still unpaid."""
    if message.source_type != "statement":
        return None
    customer = Customer.within(message.tenant).filter(id=message.source_id).first()
    if customer is None:
        return Hold()
    queued = StatementDocument.model_validate(message.attachment)
    statement = requested_statement(customer, start=queued.start, end=queued.end, currency=queued.currency)
    revise_message(message, _email(message.tenant, statement), statement)
    return None


def _email(tenant: Tenant, statement: StatementDocument) -> EmailContent:
    unpaid = filter_invoices(tenant, statuses=OUTSTANDING, customer_id=statement.id)
    oldest = unpaid.filter(currency=statement.currency, amount_due__gt=0).order_by("issued_at").first()
    return statement_email(statement, pay_url=hosted_invoice_url(oldest) if oldest else None)
