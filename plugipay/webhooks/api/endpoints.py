from typing import Annotated, ClassVar

from pydantic import Field, StrictBool, StrictInt

from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import LineOfText, Text, WebUrl
from plugipay.api.inputs import Body
from plugipay.api.paging import Page
from plugipay.core.shapes import Shape
from plugipay.webhooks.selectors import endpoints, find_endpoint
from plugipay.webhooks.services.endpoints import create_endpoint, delete_endpoint, update_endpoint
from plugipay.webhooks.services.rotate import (
    DEFAULT_OVERLAP_HOURS,
    MAX_OVERLAP_HOURS,
    finish_rotation,
    rotate_secret,
)
from plugipay.webhooks.services.simulate import send_test_event
from plugipay.webhooks.shapes import (
    DeliveryObject,
    EndpointObject,
    EndpointWithSecret,
    delivery_object,
    endpoint_object,
)

router = Router("Webhooks", resource="webhook")

Patterns = Annotated[
    list[Annotated[str, Text(80, required=True)]] | None,
    Field(max_length=100, description="Event types, or prefixes ending in `*`. None means every event."),
]


class NewEndpoint(Body):
    url: WebUrl
    events: Patterns = None
    description: LineOfText = None


class EndpointChanges(Body):
    url: WebUrl = ""
    events: Patterns = None
    description: LineOfText = None
    active: StrictBool = Field(
        True, description="`false` fails its queued deliveries. `true` clears its failures."
    )

    read_only: ClassVar[frozenset[str]] = frozenset(EndpointWithSecret.__annotations__) - {
        "url",
        "events",
        "description",
        "active",
    }


class Rotation(Body):
    overlap_hours: Annotated[StrictInt, Field(ge=0, le=MAX_OVERLAP_HOURS)] = DEFAULT_OVERLAP_HOURS


class DeletedEndpoint(Shape):
    id: str
    deleted: bool


@router.route("GET", "/webhook-endpoints")
@router.route("GET", "/webhooks")
def list_endpoints(call: Call) -> Page[EndpointObject]:
    """List webhook endpoints."""
    return Page.whole(map(endpoint_object, endpoints(call.tenant).order_by("-id")))


@router.route("POST", "/webhook-endpoints", status=201)
@router.route("POST", "/webhooks", status=201)
def add_endpoint(call: Call, body: NewEndpoint) -> EndpointWithSecret:
    """Create a webhook endpoint."""
    endpoint, secret = create_endpoint(
        call.tenant, url=body.url, events=body.events, description=body.description, actor=call.actor
    )
    return {**endpoint_object(endpoint), "secret": secret}


@router.route("GET", "/webhooks/{endpoint_id}")
def retrieve_endpoint(call: Call, endpoint_id: str) -> EndpointObject:
    """Retrieve a webhook endpoint."""
    return endpoint_object(find_endpoint(call.tenant, endpoint_id))


@router.route("PATCH", "/webhooks/{endpoint_id}")
def change_endpoint(call: Call, endpoint_id: str, body: EndpointChanges) -> EndpointObject:
    """Update, pause or resume a webhook endpoint."""
    return endpoint_object(update_endpoint(call.tenant, endpoint_id, body.given(), actor=call.actor))


@router.route("DELETE", "/webhook-endpoints/{endpoint_id}")
@router.route("DELETE", "/webhooks/{endpoint_id}")
def remove_endpoint(call: Call, endpoint_id: str) -> DeletedEndpoint:
    """Delete a webhook endpoint and its delivery log."""
    delete_endpoint(call.tenant, endpoint_id, actor=call.actor)
    return {"id": endpoint_id, "deleted": True}


@router.route("POST", "/webhooks/{endpoint_id}/rotate-secret")
def rotate_endpoint_secret(call: Call, endpoint_id: str, body: Rotation) -> EndpointWithSecret:
    """Rotate the signing secret.

    During the overlap each request carries two `v1` signatures: the new secret's, then the old one's.
    """
    endpoint, secret = rotate_secret(
        call.tenant, endpoint_id, overlap_hours=body.overlap_hours, actor=call.actor
    )
    return {**endpoint_object(endpoint), "secret": secret}


@router.route("POST", "/webhooks/{endpoint_id}/finish-rotation")
def finish_endpoint_rotation(call: Call, endpoint_id: str) -> EndpointObject:
    """Stop signing with the old secret."""
    return endpoint_object(finish_rotation(call.tenant, endpoint_id, actor=call.actor))


@router.route("POST", "/webhooks/{endpoint_id}/test", status=202)
def try_endpoint(call: Call, endpoint_id: str) -> DeliveryObject:
    """Send a test event."""
    return delivery_object(send_test_event(call.tenant, endpoint_id, actor=call.actor))
