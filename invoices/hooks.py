from collections.abc import Mapping
from dataclasses import dataclass

from django.http import HttpRequest

from invoices.models import Invoice
from plugipay.core.hooks import Hook
from plugipay.documents.data import TransferDetails
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True, kw_only=True)
class PaymentPanel:
    """The ways to pay, for a hosted page to include. Its templates get it as `panel`."""

    template: str
    head_template: str
    context: Mapping[str, object]
    # There is no way to pay online.
    is_empty: bool
    is_under_way: bool
    content_security_policy: str | None


# After any saved change, while the invoice is still locked.
invoice_changed: Hook[[Invoice], None] = Hook()

# Both are asked only about an invoice that can be paid.
payment_panels: Hook[[HttpRequest, Invoice], PaymentPanel] = Hook()
transfer_details: Hook[[Invoice], TransferDetails | None] = Hook()

# Given a subscription's id, the id of its customer. It refuses one that is not the tenant's.
subscription_customer: Hook[[Tenant, str], str] = Hook()
