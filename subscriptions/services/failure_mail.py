from datetime import datetime

from django.utils.translation import gettext as _

from invoices.models import Invoice, Status
from invoices.selectors import invoice_document
from payments.failures import reason_for_customer
from plugipay.core.display import long_date, money
from plugipay.documents.rendering.email import Button, compose_email
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import Fact
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_message
from plugipay.workspaces.tenancy import SYSTEM
from subscriptions.models import Subscription

SOURCE_TYPE = "failed_payment"


def queue_failure_mail(
    invoice: Invoice, subscription: Subscription, *, retry_at: datetime | None, had_card: bool
) -> None:
    if not subscription.customer.email:
        return
    document = invoice_document(invoice)
    letterhead, payable = document.letterhead, invoice.status != Status.VOID
    names = {
        "plan": subscription.price.plan.name,
        "merchant": letterhead.merchant.name,
        "number": invoice.number,
    }
    with reader_locale(letterhead):
        cause = (
            _("We could not charge your card for %(plan)s.")
            if had_card
            else _("We have no card on file to charge for %(plan)s.")
        )
        reason = reason_for_customer(
            invoice.metadata.get("failureCode"), invoice.metadata.get("failureReason")
        )
        label = _("Pay or change card") if payable else _("View invoice")
        content = compose_email(
            merchant=letterhead.merchant,
            locale=letterhead.locale,
            subject=_("Payment failed: invoice %(number)s from %(merchant)s") % names,
            heading=_("Your payment did not go through"),
            paragraphs=[" ".join(filter(None, [cause % names, reason])), _outlook(subscription, retry_at)],
            highlight=Fact(_("Amount due"), money(invoice.amount_due, invoice.currency)) if payable else None,
            button=Button(label, str(document.public_url)),
            is_test=invoice.is_test,
        )
    queue_message(
        invoice.tenant,
        content,
        to=subscription.customer.email,
        source_type=SOURCE_TYPE,
        source_id=invoice.id,
        attachment=document,
        actor=SYSTEM,
    )


def withdraw_once_paid(message: Message) -> Hold | None:
    if message.source_type != SOURCE_TYPE:
        return None
    paid = Invoice.within(message.tenant).filter(id=message.source_id, status=Status.PAID)
    return Hold() if paid.exists() else None


def _outlook(subscription: Subscription, retry_at: datetime | None) -> str:
    if retry_at is None:
        return _("This was the last attempt, and your subscription has been canceled.")
    wording = (
        _("We will try again on %(date)s. You can also pay now.")
        if subscription.cancel_at or subscription.canceled_at
        else _("We will try again on %(date)s. To keep your subscription, pay now or save another card.")
    )
    return wording % {"date": long_date(retry_at)}
