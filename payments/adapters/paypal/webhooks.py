"""PayPal's callbacks, which PayPal itself is asked to vouch for."""

import json
from collections.abc import Mapping
from typing import Any

from payments.adapters.paypal.client import Client, Missing
from payments.adapters.paypal.orders import link
from payments.adapters.protocol import ForgedCallback, Notice, Rejected

PROOF = ("auth_algo", "cert_url", "transmission_id", "transmission_sig", "transmission_time")


def verified_event(
    client: Client, webhook_id: str | None, headers: Mapping[str, str], body: bytes
) -> dict[str, Any]:
    fields = {name: headers.get(f"paypal-{name.replace('_', '-')}") for name in PROOF}
    try:
        event = json.loads(body.decode())
    except (ValueError, RecursionError):
        raise ForgedCallback from None
    if not (webhook_id and all(fields.values()) and isinstance(event, dict)):
        raise ForgedCallback
    # The signature is over the exact bytes. They parsed as one object, so they can add no field of ours.
    opening = json.dumps({**fields, "webhook_id": webhook_id}).removesuffix("}").encode()
    try:
        verdict = client.post(
            "/v1/notifications/verify-webhook-signature",
            content=b'%s, "webhook_event": %s}' % (opening, body),
        )
    except (Missing, Rejected):
        raise ForgedCallback from None
    if verdict.get("verification_status") != "SUCCESS":
        raise ForgedCallback
    return event


def notice_of(event: Mapping[str, Any]) -> Notice:
    """Its resource is an order, a capture or a refund. A refund names its capture only in a link."""
    resource = event.get("resource") or {}
    related = (resource.get("supplementary_data") or {}).get("related_ids") or {}
    parent_id = (link(resource, "up") or "").rpartition("/")[2]
    named = (resource.get(name) for name in ("id", "order_id", "custom_id"))
    ids = [each for each in (*named, related.get("order_id"), parent_id) if each]
    if event.get("event_type") != "PAYMENT.CAPTURE.REVERSED":
        return Notice(ids=ids)
    capture_id = resource.get("id") if event.get("resource_type") == "capture" else parent_id
    return Notice(ids=ids, hint={"reversedCaptureId": capture_id, "amount": resource.get("amount")})
