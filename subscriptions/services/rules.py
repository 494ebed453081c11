from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput
from plugipay.workspaces.services.audit import audit_settings
from plugipay.workspaces.tenancy import Actor, Tenant
from subscriptions.models import BillingRules

MAX_RETRIES = 8
MAX_RETRY_DAY = 90
MAX_DAYS_UNTIL_DUE = 365


@transaction.atomic
def update_billing_rules(tenant: Tenant, changes: Mapping[str, Any], *, actor: Actor) -> BillingRules:
    """A retry that is already scheduled keeps its time."""
    days = list(changes.get("retry_days", ()))
    if (
        days != sorted(set(days))
        or len(days) > MAX_RETRIES
        or not all(1 <= day <= MAX_RETRY_DAY for day in days)
    ):
        message = _("Give up to %(count)s days, from 1 to %(last)s, in rising order.")
        raise InvalidInput(message % {"count": MAX_RETRIES, "last": MAX_RETRY_DAY}, field="retryDays")
    rules, _created = BillingRules.unscoped.select_for_update().get_or_create(
        workspace=tenant.workspace, mode=tenant.mode
    )
    audit_settings(tenant, actor, old=vars(rules), new=changes)
    vars(rules).update(changes)
    rules.save()
    return rules
