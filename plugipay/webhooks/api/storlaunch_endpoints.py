"""Webhook endpoints, where and how Storlaunch's client asks for them."""

from typing import Annotated, NotRequired

from django.db import transaction
from pydantic import Field, StrictBool

from plugipay.api.endpoints import Call, Router
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.shapes import Shape
from plugipay.webhooks.api.endpoints import (
    EndpointChanges,
    NewEndpoint,
    remove_endpoint,
    retrieve_endpoint,
    try_endpoint,
)
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.selectors import endpoints
from plugipay.webhooks.services.endpoints import MAX_ENDPOINTS, create_endpoint, update_endpoint
from plugipay.webhooks.services.rotate import rotate_secret
from plugipay.webhooks.shapes import EndpointObject, EndpointWithSecret, endpoint_object
from plugipay.webhooks.subscriptions import all_alias_types

router = Router("Storlaunch view", resource="webhook")


class EndpointQuery(PageQuery):
    # The client's `list` takes no arguments, and must get them all.
    limit: Annotated[int, Field(ge=1, le=100)] = MAX_ENDPOINTS


class NewStorlaunchEndpoint(NewEndpoint):
    active: StrictBool = Field(True, description="`false` creates it paused.")


class StorlaunchEndpointChanges(EndpointChanges):
    rotate_secret: StrictBool = Field(
        False, description="`true` replaces the secret at once, with no overlap."
    )


class ChangedEndpoint(EndpointObject):
    secret: NotRequired[str]
    """Only with `rotateSecret`, and shown only this once."""


class EventCatalog(Shape):
    storlaunch: list[str]
    """Names that an endpoint gets only by asking for them."""
    plugipay: list[str]


@router.route("GET", "/payment/webhook-endpoints")
def list_endpoints(call: Call, query: EndpointQuery) -> Page[EndpointObject]:
    """List webhook endpoints."""
    return paginate(call.tenant, endpoints(call.tenant), query, endpoint_object, by="id")


@router.route("POST", "/payment/webhook-endpoints", status=201)
def add_endpoint(call: Call, body: NewStorlaunchEndpoint) -> EndpointWithSecret:
    """Create a webhook endpoint."""
    with transaction.atomic():
        endpoint, secret = create_endpoint(
            call.tenant, url=body.url, events=body.events, description=body.description, actor=call.actor
        )
        if not body.active:
            endpoint = update_endpoint(call.tenant, endpoint.id, {"active": False}, actor=call.actor)
    return {**endpoint_object(endpoint), "secret": secret}


@router.route("GET", "/payment/webhook-endpoints/event-types")
def list_event_types(call: Call) -> EventCatalog:
    """List the event types that an endpoint can subscribe to."""
    return {"storlaunch": all_alias_types(), "plugipay": [event_type.value for event_type in EventType]}


@router.route("PATCH", "/payment/webhook-endpoints/{endpoint_id}")
def change_endpoint(call: Call, endpoint_id: str, body: StorlaunchEndpointChanges) -> ChangedEndpoint:
    """Update, pause or resume a webhook endpoint, or replace its secret."""
    changes = {name: value for name, value in body.given().items() if name != "rotate_secret"}
    with transaction.atomic():
        endpoint = update_endpoint(call.tenant, endpoint_id, changes, actor=call.actor)
        if not body.rotate_secret:
            return {**endpoint_object(endpoint)}
        endpoint, secret = rotate_secret(call.tenant, endpoint_id, overlap_hours=0, actor=call.actor)
    return {**endpoint_object(endpoint), "secret": secret}


router.route("GET", "/payment/webhook-endpoints/{endpoint_id}")(retrieve_endpoint)
router.route("DELETE", "/payment/webhook-endpoints/{endpoint_id}")(remove_endpoint)
router.route("POST", "/payment/webhook-endpoints/{endpoint_id}/test", status=202)(try_endpoint)
