"""What happened to some documents, in plain words, newest first."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoices.models import CreditNote, Invoice, Payment
from payments.adapters.registry import MANUAL
from payments.failures import payment_failure
from plugipay.core.display import long_date, money
from plugipay.documents.methods import method_label
from plugipay.mail.kept import explain_kept
from plugipay.mail.models import Message
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt

# By audit action. A wording may use the entry's details, and `document`, its object's number.
WORDING = {
    "invoice.created": _("Invoice created"),
    "invoice.updated": _("Draft edited"),
    "invoice.finalized": _("Invoice finalized"),
    "invoice.viewed": _("The customer opened the invoice link"),
    "invoice.link_replaced": _("The link was replaced"),
    "invoice.past_due": _("The due date passed"),
    "invoice.paid": _("Payment of %(amount)s recorded"),
    "invoice.part_paid": _("Part payment of %(amount)s received"),
    "invoice.settled": _("Nothing is left to pay, so the invoice is paid"),
    "invoice.credited": _("Credit note %(number)s took off %(amount)s"),
    "invoice.overpaid": _("%(amount)s arrived that was not due, and is held as credit"),
    "invoice.transfer_claimed": _("The customer says they transferred %(amount)s"),
    "invoice.transfer_rejected": _("Transfer of %(amount)s rejected"),
    "invoice.charge_started": _("Charge of %(amount)s to the saved card started"),
    "invoice.payment_failed": _("The saved card could not be charged"),
    "invoice.payment_reversed": _("The provider took back %(amount)s"),
    "invoice.payment_undone": _("Payment of %(amount)s reversed as a mistake"),
    "invoice.refunded": _("%(amount)s refunded"),
    "invoice.refund_undone": _("The provider gave back %(amount)s that it had taken"),
    "invoice.voided": _("Invoice voided"),
    "invoice.marked_uncollectible": _("Invoice written off"),
    "invoice.duplicated": _("Duplicated as %(number)s"),
    "invoice.queued": _("The invoice is waiting to be emailed to %(to)s"),
    "invoice.sent": _("Invoice emailed to %(to)s"),
    "invoice.kept": _("The invoice for %(to)s was kept, not delivered"),
    "invoice.send_failed": _("The invoice could not be emailed to %(to)s"),
    "invoice.withdrawn": _("The email of the invoice to %(to)s was withdrawn before it went"),
    "credit_note.queued": _("The credit note is waiting to be emailed to %(to)s"),
    "credit_note.sent": _("Credit note %(document)s emailed to %(to)s"),
    "credit_note.kept": _("The credit note for %(to)s was kept, not delivered"),
    "credit_note.send_failed": _("The credit note could not be emailed to %(to)s"),
    "credit_note.withdrawn": _("The email of the credit note to %(to)s was withdrawn before it went"),
    "failed_payment.queued": _("A notice of the failed payment is waiting to be emailed to %(to)s"),
    "failed_payment.sent": _("A notice of the failed payment was emailed to %(to)s"),
    "failed_payment.kept": _("A notice of the failed payment for %(to)s was kept, not delivered"),
    "failed_payment.withdrawn": _("A notice of the failed payment was withdrawn before it went"),
    "failed_payment.send_failed": _("A notice of the failed payment could not be emailed to %(to)s"),
    "reminder.queued": _("A reminder is waiting to be emailed to %(to)s"),
    "reminder.sent": _("Reminder emailed to %(to)s"),
    "reminder.kept": _("The reminder for %(to)s was kept, not delivered"),
    "reminder.send_failed": _("The reminder could not be emailed to %(to)s"),
    "reminder.withdrawn": _("The reminder for %(to)s was withdrawn before it went"),
    "reminder.stopped": _("Reminders stopped for this invoice"),
    "reminder.resumed": _("Reminders resumed for this invoice"),
    "receipt.issued": _("Receipt %(document)s issued"),
    "receipt.voided": _("Receipt %(document)s voided"),
    "receipt.queued": _("The receipt is waiting to be emailed to %(to)s"),
    "receipt.sent": _("Receipt emailed to %(to)s"),
    "receipt.kept": _("The receipt for %(to)s was kept, not delivered"),
    "receipt.send_failed": _("The receipt could not be emailed to %(to)s"),
    "receipt.withdrawn": _("The email of the receipt to %(to)s was withdrawn before it went"),
}
NO_MAIL_SERVER = _("No mail server is set up. Share the link instead.")


@dataclass(frozen=True)
class Moment:
    at: datetime
    action: str
    text: str
    who: str
    note: str = ""
    url: str | None = None
    # Its outcome is expected within seconds.
    is_pending: bool = False


def timeline(tenant: Tenant, *documents: Invoice | Receipt | CreditNote) -> list[Moment]:
    by_id = {document.id: document for document in documents}
    entries = AuditEntry.within(tenant).filter(object_id__in=by_id).order_by("id")
    waiting = Message.within(tenant).filter(source_id__in=by_id, status=Message.Status.QUEUED)
    # Mail is read first: one delivered in between then shows twice for a moment, and is never missed.
    queued = [_queued(message) for message in waiting.defer("text", "html", "attachment")]
    payments = Payment.within(tenant).filter(invoice__in=by_id).in_bulk()
    moments = [
        _recorded(entry, by_id[entry.object_id], payments) for entry in entries if entry.action in WORDING
    ]
    return sorted([*moments, *filter(None, queued)], key=attrgetter("at"))[::-1]


def _recorded(
    entry: AuditEntry, document: Invoice | Receipt | CreditNote, payments: Mapping[str, Payment]
) -> Moment:
    action, details = entry.action, {**entry.details, "document": document.number}
    note = details.get("error") or details.get("note") or ""
    if details.get("delivered") is False:
        action, reason = action.replace(".sent", ".kept"), details.get("keptReason")
        note = NO_MAIL_SERVER if reason in (None, Message.KeptReason.NO_MAIL_SERVER) else explain_kept(reason)
    if "amount" in details:
        details["amount"] = money(details["amount"], details.get("currency", document.currency))
    payment = payments.get(details.get("paymentId", ""))
    if action in ("invoice.paid", "invoice.part_paid") and payment:
        facts = [long_date(payment.paid_at), method_label(payment.method), payment.reference]
        note = " · ".join(filter(None, facts))
    elif action == "invoice.paid":
        action = "invoice.settled"
    elif action == "invoice.payment_reversed" and payment and payment.adapter == MANUAL:
        action = "invoice.payment_undone"
    elif action == "invoice.payment_failed":
        note = payment_failure(details.get("failureCode"), details.get("failureReason"))
    elif action == "invoice.credited":
        note = details["reason"]
    text = WORDING[action] % details
    return Moment(entry.created_at, action, text, _who(entry.actor), str(note), _url(entry, details))


def _queued(message: Message) -> Moment | None:
    action = f"{message.source_type}.queued"
    if action not in WORDING:
        return None
    return Moment(
        message.created_at,
        action,
        WORDING[action] % {"to": message.to},
        _who(message.actor),
        note=message.error and _("It will be tried again: %(error)s") % {"error": message.error},
        url=reverse("dashboard:message", args=[message.id]),
        is_pending=not message.error,
    )


def _url(entry: AuditEntry, details: Mapping[str, str]) -> str | None:
    if "messageId" in details:
        return reverse("dashboard:message", args=[details["messageId"]])
    if "paymentId" in details:
        return reverse("dashboard:payment", args=[details["paymentId"]])
    if "copyId" in details:
        return reverse("dashboard:invoice", args=[details["copyId"]])
    if entry.action.startswith("receipt."):
        return reverse("dashboard:receipt", args=[entry.object_id])
    return None


def _who(actor: str) -> str:
    kind, _colon, name = actor.partition(":")
    return str({"user": name, "key": _("Through the API"), "system": _("Automatic")}.get(kind, ""))
