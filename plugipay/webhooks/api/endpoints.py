from typing import Annotated, ClassVar

from pydantic import Field, StrictBool, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import LineOfText, Text, WebUrl
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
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


class EndpointViewSet(ApiViewSet):
    tag = "Webhooks"
    resources = ("webhook",)
    lookup_url_kwarg = "endpoint_id"

    @operation(Page[EndpointObject])
    def list(self, request: ApiRequest) -> Response:
        """List webhook endpoints."""
        return Response(Page.whole(map(endpoint_object, endpoints(request.tenant).order_by("-id"))))

    @operation(EndpointWithSecret, status=201)
    def create(self, request: ApiRequest, body: NewEndpoint) -> Response:
        """Create a webhook endpoint."""
        endpoint, secret = create_endpoint(
            request.tenant,
            url=body.url,
            events=body.events,
            description=body.description,
            actor=request.actor,
        )
        return Response(EndpointWithSecret({**endpoint_object(endpoint), "secret": secret}), status=201)

    @operation(EndpointObject)
    def retrieve(self, request: ApiRequest, endpoint_id: str) -> Response:
        """Retrieve a webhook endpoint."""
        return Response(endpoint_object(find_endpoint(request.tenant, endpoint_id)))

    @operation(EndpointObject)
    def partial_update(self, request: ApiRequest, endpoint_id: str, body: EndpointChanges) -> Response:
        """Update, pause or resume a webhook endpoint."""
        endpoint = update_endpoint(request.tenant, endpoint_id, body.given(), actor=request.actor)
        return Response(endpoint_object(endpoint))

    @operation(DeletedEndpoint)
    def destroy(self, request: ApiRequest, endpoint_id: str) -> Response:
        """Delete a webhook endpoint and its delivery log."""
        delete_endpoint(request.tenant, endpoint_id, actor=request.actor)
        return Response(DeletedEndpoint(id=endpoint_id, deleted=True))

    @action(detail=True, methods=["post"], url_path="rotate-secret")
    @operation(EndpointWithSecret)
    def rotate_endpoint_secret(self, request: ApiRequest, endpoint_id: str, body: Rotation) -> Response:
        """Rotate the signing secret.

        During the overlap each request carries two `v1` signatures: the new secret's, then the old one's.
        """
        endpoint, secret = rotate_secret(
            request.tenant, endpoint_id, overlap_hours=body.overlap_hours, actor=request.actor
        )
        return Response(EndpointWithSecret({**endpoint_object(endpoint), "secret": secret}))

    @action(detail=True, methods=["post"], url_path="finish-rotation")
    @operation(EndpointObject)
    def finish_endpoint_rotation(self, request: ApiRequest, endpoint_id: str) -> Response:
        """Stop signing with the old secret."""
        return Response(endpoint_object(finish_rotation(request.tenant, endpoint_id, actor=request.actor)))

    @action(detail=True, methods=["post"], url_path="test")
    @operation(DeliveryObject, status=202)
    def try_endpoint(self, request: ApiRequest, endpoint_id: str) -> Response:
        """Send a test event."""
        delivery = send_test_event(request.tenant, endpoint_id, actor=request.actor)
        return Response(delivery_object(delivery), status=202)
