from typing import Any

from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.webhooks.models import Delivery, DeliveryAttempt, Endpoint, Event


class EventData(Shape):
    object: dict[str, Any]
    """The object as it was just after the event."""


class EventObject(Shape):
    id: str
    type: str
    accountId: str
    mode: str
    occurredAt: Timestamp
    data: EventData


def event_object(event: Event) -> EventObject:
    return {
        "id": event.id,
        "type": event.type,
        "accountId": event.workspace_id,
        "mode": event.mode,
        "occurredAt": iso(event.occurred_at),
        "data": {"object": event.object},
    }


class EndpointObject(Shape):
    id: str
    accountId: str
    mode: str
    url: str
    events: list[str]
    description: str | None
    active: bool
    consecutiveFailures: int
    failingSince: Timestamp | None
    disabledAt: Timestamp | None
    """When it was switched off for failing."""
    disabledReason: str | None
    previousSecretExpiresAt: Timestamp | None
    """Until then, requests are also signed with the secret from before a rotation."""
    createdAt: Timestamp
    updatedAt: Timestamp


class EndpointWithSecret(EndpointObject):
    secret: str
    """Shown only this once."""


class AttemptObject(Shape):
    attemptedAt: Timestamp
    url: str
    requestHeaders: dict[str, str]
    responseCode: int | None
    responseBody: str
    """The first 2 KiB."""
    error: str | None
    durationMs: int


class DeliveryObject(Shape):
    id: str
    endpointId: str
    eventId: str
    type: str
    body: str
    """The exact JSON that every attempt sends."""
    status: str
    attempts: int
    nextRetryAt: Timestamp | None
    lastAttemptAt: Timestamp | None
    deliveredAt: Timestamp | None
    responseCode: int | None
    lastError: str | None
    attemptLog: list[AttemptObject]
    """Oldest first."""
    createdAt: Timestamp


def endpoint_object(endpoint: Endpoint) -> EndpointObject:
    reason = f"{endpoint.consecutive_failures} attempts in a row failed, over at least 24 hours."
    return {
        "id": endpoint.id,
        "accountId": endpoint.workspace_id,
        "mode": endpoint.mode,
        "url": endpoint.url,
        "events": endpoint.events,
        "description": endpoint.description,
        "active": endpoint.active,
        "consecutiveFailures": endpoint.consecutive_failures,
        "failingSince": iso_or_none(endpoint.failing_since),
        "disabledAt": iso_or_none(endpoint.disabled_at),
        "disabledReason": reason if endpoint.disabled_at else None,
        "previousSecretExpiresAt": iso_or_none(
            endpoint.previous_secret_expires_at if endpoint.is_rotating else None
        ),
        "createdAt": iso(endpoint.created_at),
        "updatedAt": iso(endpoint.updated_at),
    }


def delivery_object(delivery: Delivery) -> DeliveryObject:
    return {
        "id": delivery.id,
        "endpointId": delivery.endpoint_id,
        "eventId": delivery.event_id,
        "type": delivery.type,
        "body": delivery.body,
        "status": delivery.status,
        "attempts": delivery.attempts,
        "nextRetryAt": iso_or_none(delivery.due_at),
        "lastAttemptAt": iso_or_none(delivery.last_attempt_at),
        "deliveredAt": iso_or_none(delivery.delivered_at),
        "responseCode": delivery.response_code,
        "lastError": delivery.last_error or None,
        "attemptLog": [_attempt_object(attempt) for attempt in delivery.attempt_log.all()],
        "createdAt": iso(delivery.created_at),
    }


def _attempt_object(attempt: DeliveryAttempt) -> AttemptObject:
    return {
        "attemptedAt": iso(attempt.attempted_at),
        "url": attempt.url,
        "requestHeaders": attempt.request_headers,
        "responseCode": attempt.response_code,
        "responseBody": attempt.response_body,
        "error": attempt.error or None,
        "durationMs": attempt.duration_ms,
    }
