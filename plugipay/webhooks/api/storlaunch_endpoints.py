"""Webhook endpoints, where and how Storlaunch's client asks for them."""

from typing import Annotated, NotRequired

from django.db import transaction
from pydantic import Field, StrictBool
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.shapes import Shape
from plugipay.webhooks.api.endpoints import (
    EndpointChanges,
    EndpointViewSet,
    NewEndpoint,
)
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.selectors import endpoints
from plugipay.webhooks.services.endpoints import MAX_ENDPOINTS, create_endpoint, update_endpoint
from plugipay.webhooks.services.rotate import rotate_secret
from plugipay.webhooks.shapes import EndpointObject, EndpointWithSecret, endpoint_object
from plugipay.webhooks.subscriptions import all_alias_types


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


class StorlaunchEndpointViewSet(ApiViewSet):
    tag = "Storlaunch view"
    resources = ("webhook",)
    lookup_url_kwarg = "endpoint_id"
    ordering = "id"

    @operation(Page[EndpointObject])
    def list(self, request: ApiRequest, query: EndpointQuery) -> Response:
        """List webhook endpoints."""
        page = self.paginate_queryset(endpoints(request.tenant))
        return self.get_paginated_response([endpoint_object(row) for row in page])

    @operation(EndpointWithSecret, status=201)
    def create(self, request: ApiRequest, body: NewStorlaunchEndpoint) -> Response:
        """Create a webhook endpoint."""
        with transaction.atomic():
            endpoint, secret = create_endpoint(
                request.tenant,
                url=body.url,
                events=body.events,
                description=body.description,
                actor=request.actor,
            )
            if not body.active:
                endpoint = update_endpoint(
                    request.tenant, endpoint.id, {"active": False}, actor=request.actor
                )
        return Response(EndpointWithSecret({**endpoint_object(endpoint), "secret": secret}), status=201)

    @action(detail=False, url_path="event-types")
    @operation(EventCatalog)
    def list_event_types(self, request: ApiRequest) -> Response:
        """List the event types that an endpoint can subscribe to."""
        return Response(
            EventCatalog(
                storlaunch=all_alias_types(), plugipay=[event_type.value for event_type in EventType]
            )
        )

    @operation(ChangedEndpoint)
    def partial_update(
        self, request: ApiRequest, endpoint_id: str, body: StorlaunchEndpointChanges
    ) -> Response:
        """Update, pause or resume a webhook endpoint, or replace its secret."""
        changes = {name: value for name, value in body.given().items() if name != "rotate_secret"}
        with transaction.atomic():
            endpoint = update_endpoint(request.tenant, endpoint_id, changes, actor=request.actor)
            if not body.rotate_secret:
                return Response(ChangedEndpoint({**endpoint_object(endpoint)}))
            endpoint, secret = rotate_secret(
                request.tenant, endpoint_id, overlap_hours=0, actor=request.actor
            )
        return Response(ChangedEndpoint({**endpoint_object(endpoint), "secret": secret}))

    retrieve = EndpointViewSet.retrieve
    destroy = EndpointViewSet.destroy
    try_endpoint = EndpointViewSet.try_endpoint
