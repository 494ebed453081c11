"""Telling each side what the other did about a manual transfer."""

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from payments.bill import Bill, bill_of
from payments.models import Attempt
from plugipay.core.display import long_datetime, money
from plugipay.core.links import public_url
from plugipay.documents.data import Merchant
from plugipay.documents.methods import method_label
from plugipay.documents.rendering.email import Button, EmailContent, compose_email
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import Fact
from plugipay.mail.services.queue import queue_message
from plugipay.workspaces.models import Membership, Workspace
from plugipay.workspaces.tenancy import SYSTEM

REVIEW_PATH = "/dashboard/payments/review"


def merchant_readers(workspace: Workspace) -> list[tuple[str, str]]:
    """Addresses with their languages: the business's own or, without one, its owners'."""
    if workspace.email:
        return [(workspace.email, workspace.locale)]
    owners = workspace.memberships.filter(role=Membership.Role.OWNER, user__is_active=True)
    readers = owners.values_list("user__email", "user__locale")
    return [(address, locale or workspace.locale) for address, locale in readers]


def mail_claim_to_merchant(attempt: Attempt) -> None:
    session, workspace = attempt.session, attempt.tenant.workspace
    for address, locale in merchant_readers(workspace):
        with translation.override(locale), timezone.override(workspace.zone):
            customer = session.customer and (session.customer.name or session.customer.email)
            names = {
                "customer": customer or _("A customer"),
                "amount": money(session.amount, session.currency),
            }
            content = compose_email(
                merchant=Merchant(name=workspace.name),
                locale=locale,
                subject=_("%(customer)s says they have paid %(amount)s") % names,
                heading=_("A transfer is waiting for your review"),
                paragraphs=[
                    _("Check that the money is in your account, then confirm or reject the transfer.")
                ],
                highlight=Fact(names["customer"], names["amount"]),
                facts=_facts(attempt, bill_of(session)),
                button=Button(_("Review transfer"), public_url(REVIEW_PATH)),
                is_test=attempt.is_test,
            )
        _queue(attempt, content, address)


def mail_rejection_to_customer(attempt: Attempt) -> None:
    session, bill = attempt.session, bill_of(attempt.session)
    if not (session.customer and session.customer.email):
        return
    letterhead = bill.letterhead
    with reader_locale(letterhead):
        subject = _("%(merchant)s could not confirm your transfer") % {"merchant": letterhead.merchant.name}
        advice = _("If the money has left your account, contact us with your proof of transfer.")
        content = compose_email(
            merchant=letterhead.merchant,
            locale=letterhead.locale,
            subject=subject,
            heading=subject,
            paragraphs=[*filter(None, [attempt.failure_message]), advice],
            highlight=Fact(_("Amount"), money(session.amount, session.currency)),
            facts=_facts(attempt, bill),
            button=Button(_("View payment page"), public_url(bill.path)),
            is_test=attempt.is_test,
        )
    _queue(attempt, content, session.customer.email)


def _facts(attempt: Attempt, bill: Bill) -> list[Fact]:
    facts = {
        _("Invoice number"): bill.number,
        _("Payment method"): method_label(attempt.method),
        _("Reported on"): long_datetime(attempt.claimed_at) if attempt.claimed_at else None,
    }
    return [Fact(label, value) for label, value in facts.items() if value]


def _queue(attempt: Attempt, content: EmailContent, to: str) -> None:
    queue_message(attempt.tenant, content, to=to, source_type="transfer", source_id=attempt.id, actor=SYSTEM)
