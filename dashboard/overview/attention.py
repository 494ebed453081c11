"""What needs the merchant today, most pressing first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dashboard.payments.selectors import review_count
from invoices.models import Invoice, Status
from plugipay.core import times
from plugipay.core.display import money
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import Status as SubscriptionStatus
from subscriptions.models import Subscription

SHOWN_OF_A_KIND = 4
DUE_SOON = timedelta(days=3)
MAIL_FAILURES_MATTER_FOR = timedelta(days=7)


@dataclass(frozen=True)
class Task:
    icon: str
    title: str
    detail: str
    url: str
    amount: str = ""
    urgent: bool = False


def tasks_for_today(tenant: Tenant) -> list[Task]:
    sources = (_payments_to_review, _failed_mail, _subscriptions_behind, _overdue, _due_soon, _drafts)
    return [task for source in sources for task in source(tenant)]


def _payments_to_review(tenant: Tenant) -> Iterator[Task]:
    if count := review_count(tenant):
        title = ngettext("%(count)s payment to review", "%(count)s payments to review", count)
        detail = _("Confirm, refund or check")
        yield Task("card", title % {"count": count}, detail, reverse("dashboard:review"), urgent=True)


def _failed_mail(tenant: Tenant) -> Iterator[Task]:
    since = times.now() - MAIL_FAILURES_MATTER_FOR
    if failed := Message.within(tenant).filter(status=Message.Status.FAILED, created_at__gte=since).count():
        title = ngettext("%(count)s email could not be sent", "%(count)s emails could not be sent", failed)
        url = reverse("dashboard:mail", query={"status": "failed"})
        yield Task("mail", title % {"count": failed}, _("See why, and try again"), url, urgent=True)


def _subscriptions_behind(tenant: Tenant) -> Iterator[Task]:
    if count := Subscription.within(tenant).filter(status=SubscriptionStatus.PAST_DUE).count():
        title = ngettext("%(count)s subscription is past due", "%(count)s subscriptions are past due", count)
        url = reverse("dashboard:subscriptions", query={"status": "past_due"})
        yield Task(
            "repeat", title % {"count": count}, _("A charge failed, or an invoice is late"), url, urgent=True
        )


def _overdue(tenant: Tenant) -> Iterator[Task]:
    for invoice in _first_due(Invoice.within(tenant).filter(status=Status.PAST_DUE)):
        days = -_days_until_due(tenant, invoice)
        late = ngettext("%(count)s day late", "%(count)s days late", days) % {"count": days}
        yield _about(invoice, "alert", late if days else _("Was due today"), urgent=True)


def _due_soon(tenant: Tenant) -> Iterator[Task]:
    soon = Invoice.within(tenant).filter(
        status=Status.OPEN, amount_due__gt=0, due_at__lte=times.now() + DUE_SOON
    )
    for invoice in _first_due(soon):
        days = _days_until_due(tenant, invoice)
        left = ngettext("Due in %(count)s day", "Due in %(count)s days", days) % {"count": days}
        yield _about(invoice, "clock", left if days > 0 else _("Due now"))


def _drafts(tenant: Tenant) -> Iterator[Task]:
    drafts = Invoice.within(tenant).filter(status=Status.DRAFT).select_related("customer")
    for invoice in drafts.order_by("-sequence")[:SHOWN_OF_A_KIND]:
        yield _about(invoice, "invoice", _("Draft, not issued yet"))


def _first_due(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return (
        invoices.filter(due_at__isnull=False).select_related("customer").order_by("due_at")[:SHOWN_OF_A_KIND]
    )


def _days_until_due(tenant: Tenant, invoice: Invoice) -> int:
    zone, now = tenant.workspace.zone, times.now()
    return ((invoice.due_at or now).astimezone(zone).date() - now.astimezone(zone).date()).days


def _about(invoice: Invoice, icon: str, detail: str, *, urgent: bool = False) -> Task:
    url = reverse("dashboard:invoice", args=[invoice.id])
    return Task(icon, str(invoice.customer), detail, url, money(invoice.amount_due, invoice.currency), urgent)
