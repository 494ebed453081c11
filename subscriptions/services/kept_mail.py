"""Telling a test clock's and the demo's mail from what someone means to send.

It goes by what a message is about, so it also holds for the reminders, retries and receipts that workers
make days later.
"""

from invoices.demo import DEMO
from invoices.models import CreditNote, Invoice
from payments.models import Attempt, Refund
from plugipay.customers.models import Customer
from plugipay.mail.models import Message
from plugipay.workspaces.models import AuditEntry, TenantModel
from plugipay.workspaces.tenancy import SYSTEM
from receipts.models import Receipt
from subscriptions.models import Subscription

# By the kind of mail: what it is about, and the paths from there to an invoice and a customer.
SOURCES: dict[str, tuple[type[TenantModel], str, str]] = {
    "receipt": (Receipt, "source_id", "customer"),
    "credit_note": (CreditNote, "invoice", "invoice__customer"),
    "refund": (Refund, "payment__invoice", "payment__customer"),
    "failed_refund": (Refund, "payment__invoice", "payment__customer"),
    "transfer": (Attempt, "session__invoice", "session__customer"),
    "statement": (Customer, "id", "id"),
}
ABOUT_AN_INVOICE = (Invoice, "id", "customer")


def reason_to_keep(message: Message) -> str | None:
    tenant = message.tenant
    model, *paths = SOURCES.get(message.source_type, ABOUT_AN_INVOICE)
    found = model.within(tenant).filter(pk=message.source_id).values_list(*paths).first()
    if found is None:
        return None
    invoice_id, customer_id = found
    is_automatic = message.actor.partition(":")[0] == SYSTEM.kind
    billed_by = Invoice.within(tenant).filter(id=invoice_id).values("subscription_id")
    if (
        is_automatic
        and Subscription.within(tenant).filter(id__in=billed_by).exclude(skipped_until=None).exists()
    ):
        return Message.KeptReason.TEST_CLOCK
    made_by_demo = AuditEntry.within(tenant).filter(
        object_id=customer_id, action="customer.created", actor=str(DEMO)
    )
    # Someone may well send a demo invoice to a real address, to see how it arrives.
    if (is_automatic or message.to.lower().endswith(".example")) and made_by_demo.exists():
        return Message.KeptReason.DEMO
    return None
