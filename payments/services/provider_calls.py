"""Sending an attempt to its provider, and asking what became of it. Never call these in a transaction."""

import logging
from collections.abc import Mapping
from typing import Any

from payments.adapters.protocol import (
    PROVIDER_ERROR,
    CardRefused,
    ChannelsRefused,
    OutcomeUnknown,
    ProviderFailure,
    ProviderUnreachable,
    Report,
    State,
)
from payments.adapters.registry import adapter_for
from payments.models import Attempt
from payments.models.checkout import AttemptStatus
from payments.selectors import chargeable, order_for
from payments.services.apply_report import apply_report
from payments.services.provider_returns import flips_of
from payments.services.refused_channels import note_channels
from payments.services.timing import claim_submission, has_landed
from plugipay.workspaces.tenancy import Tenant

logger = logging.getLogger(__name__)


def submit_attempt(tenant: Tenant, attempt_id: str) -> Attempt:
    """Send it, unless someone already has. It comes back still starting if the outcome is unknown."""
    attempt = Attempt.find(tenant, attempt_id)
    return _send(attempt) if attempt.submitted_at is None else attempt


def refresh_attempt(attempt: Attempt, hint: Mapping[str, Any] | None = None) -> Attempt:
    """Re-read it from the provider and book what it says. Raises `ProviderFailure` if there is no answer."""
    if attempt.submitted_at is None and attempt.status == AttemptStatus.STARTING:
        return _send(attempt)
    landed = has_landed(attempt.submitted_at)
    report = adapter_for(attempt.tenant, attempt.adapter).look_up(order_for(attempt), hint or {})
    if report.state == State.NOT_FOUND and attempt.status == AttemptStatus.STARTING and landed:
        # A customer who got no instructions has moved on. A saved method's charge is still owed.
        still_owed = attempt.token_id and attempt.session.is_active
        return _send(attempt) if still_owed else _fail(attempt, "The provider never received it.")
    return apply_report(attempt.tenant, attempt.id, report, flips_when_asked=flips_of(attempt))


def _send(attempt: Attempt) -> Attempt:
    unsent = Attempt.unscoped.filter(pk=attempt.pk, status=AttemptStatus.STARTING)
    if not claim_submission(unsent, attempt.submitted_at):
        return Attempt.find(attempt.tenant, attempt.id)
    try:
        report = _request(attempt)
    except ProviderFailure as failure:
        logger.warning("%s answered an attempt with %s: %s", attempt.adapter, failure.code, failure.message)
        # Once a first try may have gone through, only the provider's own word can fail it.
        resent = attempt.submitted_at is not None
        if isinstance(failure, OutcomeUnknown) or (resent and isinstance(failure, ProviderUnreachable)):
            return Attempt.find(attempt.tenant, attempt.id)
        code = failure.code if isinstance(failure, CardRefused) else PROVIDER_ERROR
        refused = failure.channels if isinstance(failure, ChannelsRefused) else ()
        report = Report(
            state=State.FAILED,
            failure_code=code,
            failure_message=failure.message,
            activated=dict.fromkeys(refused, False),
        )
    attempt = apply_report(attempt.tenant, attempt.id, report)
    note_channels(attempt.tenant, attempt.adapter, report.activated)
    return attempt


def _request(attempt: Attempt) -> Report:
    adapter, order = adapter_for(attempt.tenant, attempt.adapter), order_for(attempt)
    if attempt.token_id is None:
        return adapter.start(order)
    saved = attempt.session.customer and chargeable(attempt.session.customer, attempt.token_id)
    if not saved:
        raise CardRefused("method_removed", "The saved method was removed.")
    return adapter.charge_saved(order, saved.token)


def _fail(attempt: Attempt, message: str) -> Attempt:
    report = Report(state=State.FAILED, failure_code=PROVIDER_ERROR, failure_message=message)
    return apply_report(attempt.tenant, attempt.id, report)
