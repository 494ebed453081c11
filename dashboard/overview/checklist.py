"""The first things to set up. Each step is read from the data, so it cannot be out of date."""

from dataclasses import dataclass

from django.db.models import Subquery
from django.urls import reverse
from django.utils.translation import gettext as _

from invoices.demo import DEMO
from invoices.models import Invoice
from payments.models import AdapterAccount
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.tenancy import Tenant
from subscriptions.demo import DEMO_METADATA
from subscriptions.models import Subscription


@dataclass(frozen=True)
class Step:
    title: str
    advice: str
    url: str
    done: bool


def first_steps(tenant: Tenant) -> list[Step]:
    """Empty once all are done."""
    steps = [
        Step(
            _("Add your business details"),
            _("Your name, address and logo go on every invoice."),
            reverse("dashboard:settings"),
            bool(tenant.workspace.address),
        ),
        Step(
            _("Say how you get paid"),
            _("Add your bank account, or connect a payment provider."),
            reverse("dashboard:settings-payments"),
            AdapterAccount.within(tenant).filter(enabled=True).exists(),
        ),
        Step(
            _("Create your first invoice"),
            _("It takes about a minute."),
            reverse("dashboard:invoice-new"),
            _has_own_invoice(tenant),
        ),
    ]
    return [] if all(step.done for step in steps) else steps


def _has_own_invoice(tenant: Tenant) -> bool:
    """The demo's invoices do not count, and they come first, but for its subscriptions'."""
    if not tenant.is_test:
        return Invoice.within(tenant).exists()
    demo = Subscription.within(tenant).filter(metadata=DEMO_METADATA).values("id")
    newest = Invoice.within(tenant).exclude(subscription_id__in=demo).order_by("-sequence").values("id")[:1]
    created = AuditEntry.within(tenant).filter(object_id=Subquery(newest), action="invoice.created")
    return created.exclude(actor=str(DEMO)).exists()
