"""A provider's callback: store it, authenticate it, then re-read what it is about."""

import json
from collections.abc import Mapping
from datetime import timedelta

from django.db import transaction
from django.db.models import Q

from invoices.models import Payment
from payments.adapters.protocol import ForgedCallback, Notice
from payments.adapters.registry import adapter_for
from payments.models import Attempt, Callback, Refund
from payments.services.provider_calls import refresh_attempt
from payments.services.submit_refund import refresh_refund
from payments.services.timing import RELEASED
from plugipay.core import times
from plugipay.core.encryption import decrypt, encrypt
from plugipay.core.ids import new_id
from plugipay.core.outbox.jobs import Queue, job
from plugipay.workspaces.tenancy import Tenant

KEPT_FOR = {
    Callback.Status.FORGED: timedelta(days=1),
    Callback.Status.PROCESSED: timedelta(days=90),
    Callback.Status.UNMATCHED: timedelta(days=90),
}


@transaction.atomic
def store_callback(tenant: Tenant, adapter: str, headers: Mapping[str, str], body: bytes) -> Callback:
    # Latin-1 carries any bytes through JSON unchanged, and a signature is over the exact bytes.
    request = {
        "headers": {name.lower(): value for name, value in headers.items()},
        "body": body.decode("latin-1"),
    }
    callback = Callback.create(
        tenant,
        id=new_id("cb"),
        adapter=adapter,
        encrypted_request=encrypt(json.dumps(request)),
        received_at=times.now(),
    )
    process_callback.enqueue(callback.id, is_test=callback.is_test)
    return callback


@job("payments.process_callback", Queue.PAYMENTS)
def process_callback(callback_id: str) -> None:
    """While the provider does not answer this raises, and the outbox tries it again."""
    callback = Callback.unscoped.get(pk=callback_id)
    if callback.status != Callback.Status.RECEIVED:
        return
    try:
        matched = _follow_up(callback, authenticate(callback))
        callback.status = Callback.Status.PROCESSED if matched else Callback.Status.UNMATCHED
    except ForgedCallback:
        callback.status = Callback.Status.FORGED
    callback.save(update_fields=["status"])


def authenticate(callback: Callback) -> Notice:
    request = json.loads(decrypt(callback.encrypted_request))
    adapter = adapter_for(callback.tenant, callback.adapter)
    return adapter.read_callback(request["headers"], request["body"].encode("latin-1"))


def prune_callbacks() -> None:
    for status, kept_for in KEPT_FOR.items():
        Callback.unscoped.filter(status=status, received_at__lt=times.now() - kept_for).delete()


def _follow_up(callback: Callback, notice: Notice) -> bool:
    tenant, ids = callback.tenant, [each for each in notice.ids if each and "\0" not in each]
    named = Q(id__in=ids) | Q(provider_id__in=ids)
    payments = Payment.within(tenant).filter(adapter=callback.adapter, provider_id__in=ids)
    attempts = list(
        Attempt.within(tenant).filter(
            named | Q(id__in=payments.values("attempt_id")), adapter=callback.adapter
        )
    )
    unfinished = Q(status=Refund.Status.PENDING) | Q(failure_code=RELEASED)
    about_those = unfinished & Q(payment__attempt_id__in=[attempt.id for attempt in attempts])
    refunds = list(Refund.within(tenant).filter(named | about_those, payment__adapter=callback.adapter))
    for refund in refunds:
        refresh_refund(refund, notice.hint)
    for attempt in attempts:
        refresh_attempt(attempt, notice.hint)
    return bool(attempts or refunds)
